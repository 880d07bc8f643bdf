// S0 to S31 and FPSCR.
//
// uint32_t nfcb_test_fpu(uint32_t token, nfcb_report *report)
//   Result  token ^ NFCB_SIGNATURE_FPU, or 0 with the report filled in.
//   Keeps   r4-r11, s16-s31 and FPSCR.  Stack 64 bytes.  Never masks interrupts.
//
// All 32 registers are loaded at once, neighbours with opposite patterns, and then once more the other way round.
#include "nfcb_asm.inc"

    .fpu fpv4-sp-d16

#define SCB_CPACR 0xE000ED88
#define CPACR_CP10_PRIVILEGED (1 << 20)
#define FPSCR_IMPLEMENTED 0xF7C0009F

.macro PROBE_FPSCR pattern
    ldr r2, =\pattern & FPSCR_IMPLEMENTED
    vmrs r12, fpscr
    vmsr fpscr, r2
    vmrs r3, fpscr
    vmsr fpscr, r12
    add r0, r3
    mov r12, #NFCB_REGISTER_FPSCR
    cmp r3, r2
    bne.w nfcb_register_failed
.endm

// r2 holds what S0 should.
.macro CHECK_BANK
    .irp number, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
    vmov r3, s\number
    add r12, #1
    add r0, r3
    cmp r3, r2
    bne .Lfailed
    mvns r2, r2
    .endr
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
    PROBE_FPSCR 0x55555555
    PROBE_FPSCR 0xAAAAAAAA

    vpush {s16-s31}
    adr r3, .Lpatterns
.Lround:
    vldm r3, {s0-s31}
    ldr r2, [r3]
    mov r12, #NFCB_REGISTER_S0 - 1
    CHECK_BANK
    adr r3, .Lpatterns + 4
    lsrs r2, #31
    cbnz r2, .Lpassed
    b .Lround

.Lpassed:
    vpop {s16-s31}
    // The 64 values read from S0 to S31 add up to -32.
    ldr r2, =FPSCR_IMPLEMENTED - 32
    subs r0, r2
    ldr r2, =NFCB_SIGNATURE_FPU
    eors r0, r2
    bx lr

.Lfailed:
    vpop {s16-s31}
    b nfcb_register_failed

    .balign 4
.Lpatterns:
    .rept 17
    .word 0x55555555, 0xAAAAAAAA
    .endr
END nfcb_test_fpu
