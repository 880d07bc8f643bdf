// What the supervisor adds to March C-: the bits of one word against each other, and words that lie far apart.
//
// uint32_t routine(uint32_t first, uint32_t last, nfcb_job *job, uint32_t argument)
//   Result  The next address to test. 0 on a failure, with only the report's address filled in.
//   Keeps   r4-r11, PRIMASK and the memory, on a failure too.
//   Stack   40 bytes.  Masks interrupts for one round at a time.
//
// As in nfcb_march, only registers are used while memory holds a pattern, and a routine returns early if an exception has
// come since the caller armed the exclusive monitor.
#include "nfcb_asm.inc"

.macro BEGIN_ROUNDS
    push {r2, r4-r11, lr}
    mrs lr, primask
    ldr r12, =nfcb_backup_buffer
1:  cpsid i
    strex r4, r0, [r12]
    cmp r4, #0
    bne 3f
.endm

// The flags say whether the round passed. Nothing since its last comparison may have changed them.
.macro END_ROUNDS stride
    ldrex r4, [r12]
    msr primask, lr
    bne 4f
    adds r0, #\stride
    cmp r0, r1
    bls 1b
3:  msr primask, lr
    pop {r2, r4-r11, pc}
4:  pop {r2}
    str r0, [r2, #4]
    movs r0, #0
    pop {r4-r11, pc}
.endm

// Eight patterns travel round the eight words of a window, so each word holds all of them in turn, and a pattern that a
// word has damaged stays damaged. The ninth store makes the change from the last pattern back to the first.
.macro WORD_TEST name, p4, p5, p6, p7, p8, p9, p10, p11
ROUTINE \name
    BEGIN_ROUNDS
    ldm r0, {r4-r11}
    stm r12, {r4-r11}
    adds r2, r0, #4
    mov r4, #\p4; mov r5, #\p5; mov r6, #\p6; mov r7, #\p7; mov r8, #\p8; mov r9, #\p9; mov r10, #\p10; mov r11, #\p11
    mov r3, r8
    .rept 8
    stm r0, {r4-r11}
    ldr r11, [r0]
    ldm r2, {r4-r10}
    .endr
    stm r0, {r4-r11}
    ldm r0, {r4-r11}
    cmp r4, #\p4
    itttt eq
    cmpeq r5, #\p5; cmpeq r6, #\p6; cmpeq r7, #\p7; cmpeq r8, r3
    ittt eq
    cmpeq r9, #\p9; cmpeq r10, #\p10; cmpeq r11, #\p11
    ldm r12, {r4-r11}
    stm r0, {r4-r11}
    END_ROUNDS NFCB_RAM_WINDOW
END \name
.endm

// With its pass's March background, each list sets any two bits of a word apart, which shows a short. The two lists and
// backgrounds together raise and lower each bit while each other bit ends high, and while it ends low, which shows coupling.
WORD_TEST nfcb_words_even, 0xAAAAAAAA, 0x55555555, 0, 0xFFFFFFFF, 0, 0xFF00FF00, 0x33333333, 0x0F0F0F0F
WORD_TEST nfcb_words_odd, 0x0F0F0F0F, 0xF0F0F0F0, 0xAAAAAAAA, 0xFFFFFFFF, 0xFFFF, 0xCCCCCCCC, 0x33333333, 0xCCCCCCCC

.macro CHANGE written, value, other, expected
    strd \value, \value, [\written]
    ldrd r10, r11, [\other]
    itt eq
    cmpeq r10, \expected
    cmpeq r11, \expected
.endm

// Two words at a time, against those `argument` bytes above them. Each side rises and falls with the other low, and high.
ROUTINE nfcb_far_pairs
    BEGIN_ROUNDS
    add r2, r0, r3
    ldrd r4, r5, [r0]
    ldrd r6, r7, [r2]
    mvn r9, #0
    movs r8, #0 // also sets Z
    strd r8, r8, [r0]
    strd r8, r8, [r2]
    .irp swap, 0, 1
    CHANGE r0, r9, r2, r8
    CHANGE r2, r9, r0, r9
    CHANGE r0, r8, r2, r9
    CHANGE r2, r8, r0, r8
    mov r10, r0; mov r0, r2; mov r2, r10
    .endr
    strd r4, r5, [r0]
    strd r6, r7, [r2]
    END_ROUNDS 8
END nfcb_far_pairs
