// uint32_t nfcb_modify(uint32_t address, uint32_t clear, uint32_t set)
//   Result  The word as it was.
//   Keeps   r4-r11 and PRIMASK.  Uses no stack.  Masks interrupts from the load to the store.
//
// The fault record is written through this after a CPU test has failed. So it needs no stack pointer, and the address
// stays in the register that it came in.
#include "nfcb_asm.inc"

ROUTINE nfcb_modify
    mrs r12, primask
    cpsid i
    ldr r3, [r0]
    bic r1, r3, r1
    orrs r1, r2
    str r1, [r0]
    msr primask, r12
    mov r0, r3
    bx lr
END nfcb_modify
