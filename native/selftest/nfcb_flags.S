// TMCB: the N, Z, C, V, Q and GE flags.
//
// uint32_t nfcb_test_flags(uint32_t token, nfcb_report *report)
//   Result  token ^ NFCB_SIGNATURE_FLAGS, or 0 with the report filled in.
//   Keeps   r4-r11.  Uses no stack.  Never masks interrupts.
//
// Each flag is set and cleared by a direct write, and then by arithmetic. Last, N, Z, C and V each steer conditional
// instructions both ways. The verdicts use CBZ, which reads no flag.
#include "nfcb_asm.inc"

#define N 0x80000000
#define Z 0x40000000
#define C 0x20000000
#define V 0x10000000
#define Q 0x08000000
#define GE(bits) ((bits) << 16)

    .set sum, 0

// Requires r3 to equal `expected`, and adds it to the result.
.macro EXPECT expected
    ldr r2, =\expected
    add r0, r3
    .set sum, (sum + \expected) & 0xFFFFFFFF
    eors r3, r2
    cbz r3, 1f
    b .Lfailed
1:
.endm

.macro WRITE_FLAGS flags
    ldr r2, =\flags
    msr apsr_nzcvqg, r2
.endm

ROUTINE nfcb_test_flags
    CHECK_WORK_REGISTERS
    .irp flags, (N|C|Q|GE(5)), (Z|V|GE(10))
    WRITE_FLAGS \flags
    mrs r3, apsr
    EXPECT \flags
    .endr

    // 0x7FFFFFFF + 1 is negative and overflows. Adding 0x00FF00FF to itself carries out of bytes 0 and 2.
    mvn r2, #N
    adds r3, r2, #1
    mov r2, #0x00FF00FF
    uadd8 r3, r2, r2
    mrs r3, apsr
    EXPECT (N|V|GE(5))

    // 0xFFFFFFFF + 1 is zero and carries. 0xFF00FF00 carries out of bytes 1 and 3, and does not fit 8 bits.
    mvn r2, #0
    adds r3, r2, #1
    mov r2, #0xFF00FF00
    uadd8 r3, r2, r2
    ssat r3, #8, r2
    mrs r3, apsr
    EXPECT (Z|C|Q|GE(10))

    // Rebuilds the flags in r3 from which conditional instructions run.
    .irp flags, (N|C), (Z|V)
    WRITE_FLAGS \flags
    mov r3, #0
    it mi
    orrmi r3, #N
    it eq
    orreq r3, #Z
    it cs
    orrcs r3, #C
    it vs
    orrvs r3, #V
    EXPECT \flags
    .endr

    SIGN NFCB_SIGNATURE_FLAGS, sum
    bx lr

.Lfailed:
    eors r3, r2
    mov r12, #NFCB_REGISTER_APSR
    b nfcb_register_failed
END nfcb_test_flags
