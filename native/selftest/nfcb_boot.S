// Runs the power-on test from two weak hooks of ChibiOS's start-up code. That code clears RAM between them, so the
// result waits in r5-r11, which it leaves alone. If it did not, the check word would show it.
#include "nfcb_asm.inc"

#define DBGMCU_IDCODE 0xE0042000

.macro CHIPS sram_kib, ccm_kib, ids:vararg
    .irp id, \ids
    .word \id, NFCB_SRAM + \sram_kib * 1024, NFCB_CCM + \ccm_kib * 1024
    .endr
.endm

ROUTINE __cpu_init
    ldr r3, =DBGMCU_IDCODE
    ldr r3, [r3]
    ubfx r3, r3, #0, #12
    adr r4, .Lchips
1:
    ldm r4!, {r0-r2}
    cbz r0, 2f
    cmp r0, r3
    bne 1b
2:
    mov r0, #NFCB_SRAM
    b nfcb_test_power_on

    .balign 4
.Lchips:
    CHIPS 32, 0, 0x458 // F410
    CHIPS 64, 0, 0x423 // F401xB and C
    CHIPS 96, 0, 0x433 // F401xD and E
    CHIPS 128, 0, 0x431, 0x421 // F411, F446
    CHIPS 128, 64, 0x413, 0x411 // F405 to F417, whose first revision gives an F2's number
    CHIPS 192, 64, 0x419 // F427 to F439
    CHIPS 256, 0, 0x441 // F412
    CHIPS 320, 0, 0x463 // F413, F423
    CHIPS 320, 64, 0x434 // F469, F479
    CHIPS 0, 0, 0 // any other: nothing is touched, and the result says so
END __cpu_init

ROUTINE __late_init
    ldr r0, =nfcb_power_on_result
    stm r0, {r5-r11}
    bx lr
END __late_init

// A failure's address, expected and actual value; the start and end of SRAM and the end of CCM; the check word.
    .comm nfcb_power_on_result, 7 * 4, 4
