// The IEEE 802.3 CRC-32 of whole words, by the CRC unit and by table.
#include "nfcb_asm.inc"

#define CRC_BASE 0x40023000
#define CRC_DR 0
#define CRC_CR 8
#define CRC_CR_RESET 1
#define POLYNOMIAL_REFLECTED 0xEDB88320

// uint32_t nfcb_crc_hardware(uint32_t address, uint32_t size)
//   Needs   The unit clocked, and no other user of it until the call returns. May read 8 bytes past the end.
//   Keeps   r4-r11.  Stack 16 bytes.  Never masks interrupts.
//
// The unit computes the unreflected CRC, so words go in reversed and the result comes out reversed. It takes four
// cycles a word; the loads and reversals for the next two words fill those gaps.
#define BURST 128

ROUTINE nfcb_crc_hardware
    push {r4-r6, lr}
    movw r6, #:lower16:CRC_BASE
    movt r6, #:upper16:CRC_BASE
    movs r2, #CRC_CR_RESET
    str r2, [r6, #CRC_CR]
    subs r1, #BURST
    blo .Lhardware_tail

    ldm r0!, {r2, r3}
    rbit r2, r2
    rbit r3, r3
.Lhardware_burst:
    .rept BURST / 16
    str r2, [r6, #CRC_DR]
    ldm r0!, {r4, r5}
    str r3, [r6, #CRC_DR]
    rbit r4, r4
    rbit r5, r5
    str r4, [r6, #CRC_DR]
    ldm r0!, {r2, r3}
    str r5, [r6, #CRC_DR]
    rbit r2, r2
    rbit r3, r3
    .endr
    subs r1, #BURST
    bhs .Lhardware_burst
    subs r0, #8

.Lhardware_tail:
    adds r1, #BURST
    bne .Lhardware_word
.Lhardware_done:
    ldr r0, [r6, #CRC_DR]
    rbit r0, r0
    mvns r0, r0
    pop {r4-r6, pc}

.Lhardware_word:
    ldm r0!, {r2}
    rbit r2, r2
    str r2, [r6, #CRC_DR]
    subs r1, #4
    bhi .Lhardware_word
    b .Lhardware_done
END nfcb_crc_hardware

// uint32_t nfcb_crc_software(uint32_t address, uint32_t size)
//   Keeps   r4-r11.  Stack 16 bytes.  Never masks interrupts.
//
// Takes two bytes at a time, one through each table. So no look-up has to wait for the index just before it.
#define TABLE_SIZE 1024

.macro SOFTWARE_WORD word
    eors r2, \word
    .rept 2
    uxtb r3, r2
    ubfx r4, r2, #8, #8
    ldr r3, [lr, r3, lsl #2]
    ldr r4, [r12, r4, lsl #2]
    eor r2, r3, r2, lsr #16
    eors r2, r4
    .endr
.endm

ROUTINE nfcb_crc_software
    push {r4-r6, lr}
    ldr r12, =nfcb_crc_table
    add lr, r12, #TABLE_SIZE
    mvn r2, #0
    subs r1, #16
    blo .Lsoftware_tail
.Lsoftware_burst:
    .rept 2
    ldm r0!, {r5, r6}
    SOFTWARE_WORD r5
    SOFTWARE_WORD r6
    .endr
    subs r1, #16
    bhs .Lsoftware_burst

.Lsoftware_tail:
    adds r1, #16
    beq .Lsoftware_done
.Lsoftware_word:
    ldm r0!, {r5}
    SOFTWARE_WORD r5
    subs r1, #4
    bhi .Lsoftware_word

.Lsoftware_done:
    mvns r0, r2
    pop {r4-r6, pc}
END nfcb_crc_software

// Two tables: what each value of a byte adds to the CRC, once it has been shifted by 8 bits, and by 16.
TABLE(nfcb_crc_table, 4)
    .irp shifts, 8, 16
    .set index, 0
    .rept TABLE_SIZE / 4
    .set entry, index
    .rept \shifts
    .set entry, (entry >> 1) ^ ((entry & 1) * POLYNOMIAL_REFLECTED)
    .endr
    .word entry
    .set index, index + 1
    .endr
    .endr
END nfcb_crc_table
