// S0 to S31 and FPSCR.
//
// uint32_t nfcb_test_fpu(uint32_t token, nfcb_report *report)
//   Result  token ^ NFCB_SIGNATURE_FPU, or 0 with the report filled in.
//   Keeps   r4-r11, s16-s31 and FPSCR.  Stack 64 bytes.  Never masks interrupts.
//
// It marches through the registers as if they were a memory, with a checkerboard and its inverse: up twice, then down
// twice. So any two that share a cell, or of which one writes the other, disagree.
#include "nfcb_asm.inc"

#define SCB_CPACR 0xE000ED88
#define CPACR_CP10_PRIVILEGED (1 << 20)
#define FPSCR_IMPLEMENTED 0xF7C0009F
#define ASCENDING 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
#define DESCENDING 31,30,29,28,27,26,25,24,23,22,21,20,19,18,17,16,15,14,13,12,11,10,9,8,7,6,5,4,3,2,1,0

// Two elements, each of which reads r2 from every register and writes its inverse. No flag steers the loop.
.macro ELEMENTS numbers:vararg
1:
    .irp number, \numbers
    vmov r3, s\number
    mov r12, #NFCB_REGISTER_S0 + \number
    add r0, r3
    cmp r3, r2
    bne .Lfailed
    mvns r3, r3
    vmov s\number, r3
    .endr
    mvns r2, r2
    lsrs r3, r2, #31
    cbz r3, 2f
    b 1b
2:
.endm

ROUTINE nfcb_test_fpu
    ldr r2, =SCB_CPACR
    ldr r2, [r2]
    and r2, #CPACR_CP10_PRIVILEGED
    cbnz r2, .Lenabled
    movs r0, #NFCB_REASON_FPU_DISABLED
    str r0, [r1]
    movs r0, #0
    bx lr

.Lenabled:
    .irp pattern, 0x55555555, 0xAAAAAAAA
    ldr r2, =\pattern & FPSCR_IMPLEMENTED
    vmrs r12, fpscr
    vmsr fpscr, r2
    vmrs r3, fpscr
    vmsr fpscr, r12
    add r0, r3
    mov r12, #NFCB_REGISTER_FPSCR
    cmp r3, r2
    bne.w nfcb_register_failed
    .endr

    vpush {s16-s31}
    mov r2, #0x55555555
    .irp number, ASCENDING
    vmov s\number, r2
    .endr
    ELEMENTS ASCENDING
    ELEMENTS DESCENDING
    vpop {s16-s31}
    // The 128 values read from S0 to S31 add up to -64.
    SIGN NFCB_SIGNATURE_FPU, (FPSCR_IMPLEMENTED - 64)
    bx lr

.Lfailed:
    vpop {s16-s31}
    b nfcb_register_failed
END nfcb_test_fpu
