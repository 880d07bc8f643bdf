// uint32_t nfcb_programmed_end(uint32_t start, uint32_t end)
//   Keeps   r4-r11.  Stack 36 bytes.  Never masks interrupts.
//
// UMAAL gives a * b + c + d in 64 bits, which are all ones only if all four operands are. So it checks two words in
// one cycle, and a word that is not erased leaves its mark for good.
#include "nfcb_asm.inc"

#define BURST 256

ROUTINE nfcb_programmed_end
    push {r4-r11, lr}
    mvn r2, #0
    mov r3, r2
    mov r12, r1
    add lr, r0, #BURST
.Lerased:
    mov r1, r12
    cmp r12, lr
    blo .Lword
    .rept BURST / 32
    ldmdb r12!, {r4-r11}
    umaal r2, r3, r4, r5
    umaal r2, r3, r6, r7
    umaal r2, r3, r8, r9
    umaal r2, r3, r10, r11
    .endr
    and r4, r2, r3
    adds r4, #1
    beq .Lerased

.Lword:
    cmp r1, r0
    bls .Ldone
    ldr r2, [r1, #-4]!
    adds r2, #1
    beq .Lword
    adds r0, r1, #4
.Ldone:
    pop {r4-r11, pc}
END nfcb_programmed_end
