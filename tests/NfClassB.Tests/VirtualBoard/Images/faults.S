// routines.S, and what the tests of the fault models add to it.
#include "routines.S"

    .text

// Copies two words from r0 to r1.
routine copy_pair
    ldm r0, {r2, r3}
    stm r1, {r2, r3}
    bx lr

    .irp mask, primask, basepri, faultmask
routine through_\mask
    msr \mask, r0
    mrs r0, \mask
    movs r1, #0
    msr \mask, r1
    bx lr
    .endr

// Gives the first register 1 and then the second 2, and returns the first in bits 7:4 and the second in bits 3:0.
routine write_r2_then_r3
    movs r2, #1
    movs r3, #2
    add r0, r3, r2, lsl #4
    bx lr

routine write_s2_then_s3
    movs r0, #1
    vmov s2, r0
    movs r0, #2
    vmov s3, r0
    vmov r0, r1, s2, s3
    add r0, r1, r0, lsl #4
    bx lr

// Returns 1. Entered with bit 2 of the PC set it returns 2, and with bit 4 set, 3.
    .balign 32
routine two_paths
    movs r0, #1
    bx lr
    movs r0, #2
    bx lr
    .balign 16
    movs r0, #3
    bx lr
