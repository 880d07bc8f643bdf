ENTRY(nfcb_test_ram)

SECTIONS
{
    .text 0x08000000 : { KEEP(*(.vectors)) *(.text .text.* .rodata .rodata.*) }

    /* The stacks are the 4 KiB below. */
    .bss 0x20001000 (NOLOAD) : { *(.bss .bss.*) }
}

/* The kernels' failure paths link the guard, which this image never arms. */
_vectors = 0;
__main_stack_end__ = 0;
nfcb_platform_is_paused = 0;
nfcb_platform_heap_ran_out = 0;

/* No DMA stream ever runs here. */
nfcb_platform_buffer_end = 0;
