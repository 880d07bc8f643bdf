// The vector table of an armed guard. It takes NMI, HardFault and the window watchdog, and passes every other exception
// on to the firmware's table. So it needs none of the firmware's handlers to be weak, and it stays in tested flash.
#include "nfcb_asm.inc"

#define FIRST_INTERRUPT 16
#define EXC_RETURN_PROCESS_STACK 4
#define SCB_CFSR 0xE000ED28
#define CFSR_STACKING_ERRORS 0x1010
#define FRAME_PC 24

TABLE(nfcb_guard_vectors, (4 * VECTORS))
    .word 0, 0 // a reset uses the table at the start of flash
    .word nfcb_fault_entry, nfcb_fault_entry
    .rept FIRST_INTERRUPT - 4
    .word nfcb_forward
    .endr
    .word nfcb_guard_tick
    .rept VECTORS - FIRST_INTERRUPT - 1
    .word nfcb_forward
    .endr
END nfcb_guard_vectors

// Jumps to the firmware's handler.  Keeps all but r0 and r1, which the core has stacked.  Uses no stack.
ROUTINE nfcb_forward
    mrs r0, ipsr
    ldr r1, =_vectors
    ldr pc, [r1, r0, lsl #2]
END nfcb_forward

// Makes the outputs safe without a stack, since that may be the cause, and goes on with a fresh one. Never returns.
ROUTINE nfcb_fault_entry
    DRIVE_SAFE_LEVELS r0, r1, r2, r3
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
