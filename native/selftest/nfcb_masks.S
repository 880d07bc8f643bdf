// PRIMASK, FAULTMASK and BASEPRI.
//
// uint32_t nfcb_test_masks(uint32_t token, nfcb_report *report)
//   Needs   Privilege, and all three clear, as the interpreter has them. One that is set counts as stuck.
//   Result  token ^ NFCB_SIGNATURE_MASKS, or 0 with the report filled in.
//   Keeps   r4-r11.  Uses no stack.  Masks interrupts for one probe at a time.
#include "nfcb_asm.inc"

// PRIMASK covers each probe, since an interrupt handler of the RTOS leaves BASEPRI clear. CPS ends FAULTMASK, under
// which a core may ignore MSR.
.macro PROBE register, number, pattern, masks=i
    mov r12, #\number
    movs r2, #0
    mrs r3, \register
    cmp r3, r2
    bne.w nfcb_register_failed
    cpsid i
    movs r3, #\pattern
    msr \register, r3
    mrs r3, \register
    msr \register, r2
    cpsie \masks
    movs r2, #\pattern
    add r0, r3
    subs r0, #\pattern
    cmp r3, r2
    bne.w nfcb_register_failed
.endm

ROUTINE nfcb_test_masks
    PROBE primask, NFCB_REGISTER_PRIMASK, 1
    PROBE faultmask, NFCB_REGISTER_FAULTMASK, 1, if

    // An STM32F4 has the upper four bits of a priority.
    PROBE basepri, NFCB_REGISTER_BASEPRI, 0x50
    PROBE basepri, NFCB_REGISTER_BASEPRI, 0xA0
    SIGN NFCB_SIGNATURE_MASKS
    bx lr
END nfcb_test_masks
