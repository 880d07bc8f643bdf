// Stack overflow: a band of known words at the limit of each stack, which only an overflow changes.
#include "nfcb_internal.h"

#define STACKS 2u
#define BAND_BYTES 64u

// No word of a band equals another, or the 0x55555555 with which ChibiOS fills stacks.
static uint32_t pattern_at(uint32_t address)
{
    return address ^ 0xC3A5965Au;
}

void nfcb_paint_stacks(void)
{
    for (uint32_t stack = 0; stack < STACKS; stack++)
    {
        const uint32_t limit = nfcb_platform_stack_limit(stack);
        for (uint32_t address = limit; address < limit + BAND_BYTES; address += 4)
        {
            NFCB_WORD(address) = pattern_at(address);
        }
    }
}

uint32_t nfcb_test_stacks(uint32_t token, nfcb_report *report)
{
    for (uint32_t stack = 0; stack < STACKS; stack++)
    {
        const uint32_t limit = nfcb_platform_stack_limit(stack);
        for (uint32_t address = limit; address < limit + BAND_BYTES; address += 4)
        {
            const uint32_t actual = NFCB_WORD(address);
            if (actual != pattern_at(address))
            {
                const uint32_t reason =
                    stack == 0 ? NFCB_REASON_MAIN_STACK_OVERFLOW : NFCB_REASON_INTERPRETER_STACK_OVERFLOW;
                *report = (nfcb_report){reason, address, pattern_at(address), actual};
                return nfcb_trip(NFCB_MODULE_STACK, report);
            }

            token++;
        }
    }

    return token ^ NFCB_SIGNATURE_STACKS;
}
