// The power-on test: one march through all SRAM and CCM, before the start-up code has put anything there.
//
//   up(w0)  up(r0,w1,w1,r1)  up(r1,w0,w0,r0)  down(r0,w1)  down(r1,w0)  up(r0)      then, five times:  up(wB)  up(rB)
//
// This is March C- with a second write and a read added to its ascending elements. The write shows a cell that is
// disturbed by its own value. The read, which the next element repeats, shows one that a read destroys. Reads then also
// alternate between 0 and 1, which shows an open cell, whose sense amplifier repeats the read before. Any two bits of a
// word differ in MARCH_ZERO or a background B, which shows a short. These six also raise and lower the bits in the ways
// that nfcb_words_odd does not, so the two together show any coupling inside a word by the end of Start.
#include "nfcb_asm.inc"

#define SPARE_STACK 1024
#define MARCH_ZERO 0x71318D8E

at          .req r0
limit       .req r1
old         .req r2
new         .req r3
sram_start  .req r8
sram_end    .req r9
ccm_end     .req r10

.macro RUN loop, from, to
    mov at, \from
    mov limit, \to
    bl \loop
.endm

// Runs a loop below over CCM and then SRAM, or the other way, so that the two are one memory.
.macro UP loop
    RUN \loop, #NFCB_CCM, ccm_end
    RUN \loop, sram_start, sram_end
.endm

.macro DOWN loop
    RUN \loop, sram_end, sram_start
    RUN \loop, ccm_end, #NFCB_CCM
.endm

.macro LOOP label, while, times, step:vararg
1:
    .rept \times
    \step
    .endr
\label:
    cmp at, limit
    b\while 1b
    bx lr
.endm

.macro STEP_CHECK
    ldm at!, {r4-r7}
    CHECK_FOUR old, .Lone_of_four_not_old
.endm

.macro STEP_UP
    ldr r7, [at]
    cmp r7, old
    bne .Lnot_old
    str new, [at]
    str new, [at]
    ldr r7, [at], #4
    cmp r7, new
    bne .Lnot_new
.endm

.macro STEP_DOWN
    ldr r7, [at, #-4]!
    cmp r7, old
    bne .Lnot_old
    str new, [at]
.endm

// uint32_t nfcb_test_power_on(uint32_t sram_start, uint32_t sram_end, uint32_t ccm_end)
//   Needs   Multiples of 128, interrupts masked and the FPU enabled.
//   Result  Its signature, or 0 with the fault on record. Also r5-r11, as nfcb_power_on_result has them.
//   Keeps   Of RAM, only the boot clipboard, which waits in s0-s11.  Uses no stack of the caller's.
ROUTINE nfcb_test_power_on
    mov sram_start, r0
    mov sram_end, r1
    mov ccm_end, r2
    mov r11, lr
    ldr r0, =g_BootClipboard
    vldm r0, {s0-s11}

    .irp background, MARCH_ZERO, 0xC99B247A, 0x27579915, 0x14C96707, 0x1F22382C, 0x6A1D07D1
    .irp register, old, r4, r5, r6, r7
    ldr \register, =\background
    .endr
    UP .Lfill
    .if \background == MARCH_ZERO
    .irp element, "UP .Lup", "UP .Lup", "DOWN .Ldown", "DOWN .Ldown"
    mvns new, old
    \element
    mov old, new
    .endr
    .endif
    UP .Lcheck
    .endr
    ldr r0, =NFCB_SIGNATURE_POWER_ON
    mov r12, r0

    // The check word is the verdict in r12, plus the other six words, each with an odd factor.
.Lseal:
    mov lr, r11
    mov r11, #0
    .irp word, r5, r6, r7, sram_start, sram_end, ccm_end
    add r11, r11, r11, lsl #3
    add r11, \word
    .endr
    add r11, r12
    ldr r1, =g_BootClipboard
    vstm r1, {s0-s11}
    bx lr
    .ltorg

    LOOP .Lfill, lo, 8, stm at!, {r4-r7}
    LOOP .Lcheck, lo, 8, STEP_CHECK
    LOOP .Lup, lo, 32, STEP_UP
    LOOP .Ldown, hi, 32, STEP_DOWN

.Lone_of_four_not_old:
    .irp earlier, r6, r5, r4
    cmp r7, old
    itt eq
    moveq r7, \earlier
    subeq at, #4
    .endr
    mov new, old
.Lnot_new:
    subs at, #4
    mov old, new

    // The runtime may never get as far as the supervisor, so the record is written now, on a stack away from the fault.
.Lnot_old:
    mov r5, at
    mov r6, old
    add r1, sram_start, #SPARE_STACK
    cmp at, r1
    it lo
    movlo r1, sram_end
    movw r4, #NFCB_REASON_RAM_CELL
    stmdb r1!, {r4-r7}
    mov r4, sp
    mov sp, r1
    movs r0, #NFCB_MODULE_RAM
    bl nfcb_record_fault
    mov sp, r4
    movs r0, #0
    ldr r12, =~NFCB_SIGNATURE_POWER_ON
    b .Lseal
END nfcb_test_power_on
