// Stack overflow: a band of known words at the limit of each stack, which only an overflow changes.
#include "nfcb_internal.h"

#define STACKS 2u
#define BAND_BYTES 64u

// No word of a band equals another, or the 0x55555555 with which ChibiOS fills stacks.
#define PATTERN_AT(address) ((address) ^ 0xC3A5965Au)

#define EACH_BAND_WORD(stack, at)                                                                                      \
    for (uint32_t stack = 0; stack < STACKS; stack++)                                                                  \
        for (uint32_t at = nfcb_platform_stack_limit(stack), end = at + BAND_BYTES; at < end; at += 4)

void nfcb_paint_stacks(void)
{
    EACH_BAND_WORD(stack, at)
    {
        NFCB_WORD(at) = PATTERN_AT(at);
    }
}

uint32_t nfcb_test_stacks(uint32_t token, nfcb_report *report)
{
    EACH_BAND_WORD(stack, at)
    {
        const uint32_t actual = NFCB_WORD(at);
        if (actual != PATTERN_AT(at))
        {
            const uint32_t reason = stack ? NFCB_REASON_INTERPRETER_STACK_OVERFLOW : NFCB_REASON_MAIN_STACK_OVERFLOW;
            *report = (nfcb_report){reason, at, PATTERN_AT(at), actual};
            return nfcb_trip(NFCB_MODULE_STACK, report);
        }

        token++;
    }

    return token ^ NFCB_SIGNATURE_STACKS;
}
