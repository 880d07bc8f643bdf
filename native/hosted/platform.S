// What the nanoCLR binding tells the guard, for a PC that hosts the managed code.
#include "nfcb_asm.inc"

ROUTINE nfcb_platform_is_paused
    ldr r0, =nfcb_host_paused
    ldr r0, [r0]
    eor r0, #0x55555555
    clz r0, r0
    lsrs r0, #5
    bx lr
END nfcb_platform_is_paused

ROUTINE nfcb_platform_stack_limit
    cbnz r0, 1f
    ldr r0, =__main_stack_base__
    bx lr
1:
    ldr r0, =__process_stack_base__
    bx lr
END nfcb_platform_stack_limit

// A PC has neither the runtime's allocations nor its threads.
ROUTINE nfcb_platform_buffer_end
    mvn r0, #0
    bx lr
END nfcb_platform_buffer_end

ROUTINE nfcb_keep_turn
    bx lr
END nfcb_keep_turn

// The host writes 0x55555555 here to play a debugger that has paused the interpreter.
    .section .bss.nfcb_host_paused, "aw", %nobits
    .balign 4
    .global nfcb_host_paused
    .type nfcb_host_paused, %object
nfcb_host_paused:
    .space 4
    .size nfcb_host_paused, 4
