// The RAM address lines. A March window spans 32 bytes, so it cannot see two distant addresses select one cell.
//
// A stuck line makes the origin and one probe the same cell. Two shorted lines do so for some pair among the origin
// and those lines' two probes. So every pair is tried.
#include "nfcb_internal.h"

#define PATTERN 0x55555555u

enum
{
    PAIR_DISTINCT,
    PAIR_ALIASED,
    PAIR_INTERRUPTED
};

// The words may be live, even part of this stack, so registers alone hold them. Starts only if no exception has come
// since nfcb_dma_reach.
static uint32_t try_pair(uint32_t a, uint32_t b, uint32_t *read)
{
    uint32_t interrupted, saved_a, saved_b, value = 0;
    const uint32_t primask = nfcb_mask_interrupts();
    __asm volatile(
        "strex %[interrupted], %[value], [%[monitor]]\n\t"
        "cmp %[interrupted], #0\n\t"
        "bne 1f\n\t"
        "ldr %[saved_a], [%[a]]\n\t"
        "ldr %[saved_b], [%[b]]\n\t"
        "mov %[value], %[pattern]\n\t"
        "str %[value], [%[a]]\n\t"
        "mvn %[value], %[value]\n\t"
        "str %[value], [%[b]]\n\t"
        "ldr %[value], [%[a]]\n\t"
        "str %[saved_b], [%[b]]\n\t"
        "str %[saved_a], [%[a]]\n"
        "1:"
        : [interrupted] "=&r"(interrupted), [saved_a] "=&r"(saved_a), [saved_b] "=&r"(saved_b), [value] "+&r"(value)
        : [a] "r"(a), [b] "r"(b), [monitor] "r"(nfcb_backup_buffer), [pattern] "i"(PATTERN)
        : "cc", "memory");
    nfcb_restore_interrupts(primask);
    *read = value;
    return interrupted ? PAIR_INTERRUPTED : value == PATTERN ? PAIR_DISTINCT : PAIR_ALIASED;
}

static bool in_reach(const nfcb_span *dma, uint32_t address)
{
    return address + 4 > dma->from && address < dma->to;
}

// False on a failure. A pair that DMA can reach is counted as left out.
static bool test_pair(nfcb_job *job, uint32_t a, uint32_t b)
{
    uint32_t outcome, read;
    do
    {
        nfcb_span dma;
        nfcb_dma_reach(job, &dma);
        if (in_reach(&dma, a) || in_reach(&dma, b))
        {
            job->left_out++;
            return true;
        }

        outcome = try_pair(a, b, &read);
    } while (outcome == PAIR_INTERRUPTED);

    if (outcome == PAIR_ALIASED)
    {
        // Only an alias reads back the whole of the other word's pattern.
        job->report =
            (nfcb_report){read == ~PATTERN ? NFCB_REASON_RAM_ADDRESS_LINE : NFCB_REASON_RAM_CELL, a, PATTERN, read};
    }

    return outcome == PAIR_DISTINCT;
}

uint32_t nfcb_test_address_lines(nfcb_job *job, uint32_t origin, uint32_t lines, uint32_t token)
{
    if (!nfcb_is_privileged(&job->report) || !nfcb_job_is_intact(job))
    {
        return 0;
    }

    // `x & -x` is the lowest bit of x. The empty set of lines, which comes last, stands for the origin.
    for (; lines != 0; lines &= lines - 1)
    {
        uint32_t others = lines;
        do
        {
            others &= others - 1;
            if (!test_pair(job, origin ^ (lines & -lines), origin ^ (others & -others)))
            {
                return nfcb_trip(NFCB_MODULE_RAM, &job->report);
            }

            token++;
        } while (others != 0);
    }

    return token ^ NFCB_SIGNATURE_ADDRESS_LINES;
}
