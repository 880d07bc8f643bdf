// Makes the outputs safe on a core that cannot be trusted with a call: after a failed CPU test, and in a HardFault.
#include "nfcb_asm.inc"

#define EXC_RETURN_PROCESS_STACK 4
#define SCB_CFSR 0xE000ED28
#define CFSR_STACKING_ERRORS 0x1010
#define FRAME_PC 24

// Leaves in `a` the safe levels of the port at `offset`, as voted by the three copies in nfcb_safe_levels.
.macro VOTE offset, a, b, c
    ldr \c, =nfcb_safe_levels
    add \c, \offset
    ldr \a, [\c]
    ldr \b, [\c, #4 * NFCB_GPIO_PORTS]
    ldr \c, [\c, #8 * NFCB_GPIO_PORTS]
    eors \a, \b
    eors \c, \b
    ands \a, \c
    eors \a, \b
.endm

// Writes each port's safe levels to its BSRR. It uses no stack and no flag, and only the four registers given, which
// are among r0 to r7. Without a supervisor it writes nothing.
.macro DRIVE_SAFE_LEVELS offset, a, b, c
    movs \offset, #4 * NFCB_GPIO_PORTS
7:
    subs \offset, #4
    VOTE \offset, \a, \b, \c
    cbz \a, 8f
    ldr \b, =NFCB_GPIO_A + 0x18 // BSRR
    lsls \c, \offset, #8 // from four bytes a port to NFCB_GPIO_STRIDE
    str \a, [\b, \c]
8:
    cbz \offset, 9f
    b 7b
9:
.endm

// The exits of a failed CPU test, which nfcb_registers.S describes. Each uses only registers that have not failed.
ROUTINE nfcb_exit_low_register_failed
    DRIVE_SAFE_LEVELS r4, r5, r6, r7
    movs r0, #0
    pop {r4-r11, pc}
END nfcb_exit_low_register_failed

ROUTINE nfcb_exit_high_register_failed
    DRIVE_SAFE_LEVELS r0, r1, r2, r3
    movs r0, #0
    pop {r4-r11, pc}
END nfcb_exit_high_register_failed

ROUTINE nfcb_exit_special_register_failed
    DRIVE_SAFE_LEVELS r0, r1, r2, r3
    movs r0, #0
    bx lr
END nfcb_exit_special_register_failed

// Makes the outputs safe without a stack, since that may be the cause, and goes on with a fresh one. Never returns.
ROUTINE nfcb_fault_entry
    // A stack that has run wild may have overwritten every copy of the levels, and what is there now could switch a
    // load on. So r4 gets their nfcb_seal. If that is wrong, nothing is written, and the reset lets go of the pins.
    movs r0, #0
    movs r4, #0
.Lnext_port:
    VOTE r0, r1, r2, r3
    add r4, r4, r4, lsl #3
    add r4, r1
    adds r0, #4
    cmp r0, #4 * NFCB_GPIO_PORTS
    blo .Lnext_port
    mvns r4, r4
    ldr r1, =nfcb_safe_levels_seal
    ldr r1, [r1]
    cmp r4, r1
    bne .Lfind_frame
    DRIVE_SAFE_LEVELS r0, r1, r2, r3

.Lfind_frame:
    tst lr, #EXC_RETURN_PROCESS_STACK
    ite eq
    mrseq r0, msp
    mrsne r0, psp

    // The frame is read before its stack is reused, and only if the core could write it.
    ldr r1, =SCB_CFSR
    ldr r1, [r1]
    ldr r2, =CFSR_STACKING_ERRORS
    tst r1, r2
    ite eq
    ldreq r0, [r0, #FRAME_PC]
    movne r0, #0
    ldr r2, =__main_stack_end__
    mov sp, r2
    b nfcb_guard_core_fault
END nfcb_fault_entry
