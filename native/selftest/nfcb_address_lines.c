// The RAM address lines. A March window spans 32 bytes, so it cannot see two distant addresses select one cell.
//
// A line's probe is the word whose offset differs from an origin's in that line alone. A stuck line makes the two one
// cell. Two shorted lines do so for some pair among the origin and their two probes. So every pair is tried.
#include "nfcb_internal.h"

#define PATTERN 0x55555555u

// A probe is named by its line's bit, and the origin by the bit below the lowest line.
#define ORIGIN 2u
#define ADDRESS(bank, probe) ((bank)->start + (((bank)->slots ^ (probe)) & ~3u))

// Writes `word` to a and its inverse to b, and reads a back into it. Both may be live, even part of this stack, so
// registers alone hold them. False, with nothing touched, after an exception. Either way it arms the monitor again.
static bool try_pair(uint32_t a, uint32_t b, uint32_t *word)
{
    uint32_t interrupted, saved_a, saved_b;
    const uint32_t primask = nfcb_mask_interrupts();
    __asm volatile(
        "strex %[interrupted], %[value], [%[monitor]]\n\t"
        "cmp %[interrupted], #0\n\t"
        "bne 1f\n\t"
        "ldr %[saved_a], [%[a]]\n\t"
        "ldr %[saved_b], [%[b]]\n\t"
        "str %[value], [%[a]]\n\t"
        "mvn %[value], %[value]\n\t"
        "str %[value], [%[b]]\n\t"
        "ldr %[value], [%[a]]\n\t"
        "str %[saved_b], [%[b]]\n\t"
        "str %[saved_a], [%[a]]\n"
        "1:\tldrex %[saved_a], [%[monitor]]"
        : [interrupted] "=&r"(interrupted), [saved_a] "=&r"(saved_a), [saved_b] "=&r"(saved_b), [value] "+&r"(*word)
        : [a] "r"(a), [b] "r"(b), [monitor] "r"(nfcb_backup_buffer)
        : "cc", "memory");
    nfcb_restore_interrupts(primask);
    return !interrupted;
}

// True if the probe is in the job and out of DMA's reach.
static bool is_free(const nfcb_job *job, const nfcb_range *bank, uint32_t probe)
{
    nfcb_span dma;
    nfcb_dma_next(job, ADDRESS(bank, probe), &dma);
    const uint32_t address = ADDRESS(bank, probe);
    return address + 4 <= dma.from && address - bank->start < bank->size && nfcb_job_holds(job, address);
}

uint32_t nfcb_test_address_lines(nfcb_job *job, uint32_t first, uint32_t count, uint32_t token)
{
    if (!nfcb_can_mask(&job->report) || !nfcb_job_is_intact(job))
    {
        return 0;
    }

    job->left_out = 0;
    nfcb_watch_for_exceptions();
    for (const nfcb_range *bank = &job->ranges[first]; count != 0; count--, bank++)
    {
        // `seen` holds the probes that were found free since the last exception.
        for (uint32_t low = ORIGIN, seen = 0; low != 0 && low < bank->size; low *= 2)
        {
            for (uint32_t high = 2 * low; high != 0 && high < bank->size; high *= 2, token++)
            {
                // Looks at the low probe, then at the high one, and then tries the pair.
                uint32_t read = PATTERN;
                for (uint32_t probe; probe = (seen & low) ? high : low, (seen & probe) || is_free(job, bank, probe);)
                {
                    seen |= probe;
                    if (probe == high && try_pair(ADDRESS(bank, low), ADDRESS(bank, high), &read))
                    {
                        break;
                    }

                    seen = probe == high ? 0 : seen;
                }

                if (read != PATTERN)
                {
                    // Only an alias reads back the whole of the other word's pattern.
                    const uint32_t reason = read == ~PATTERN ? NFCB_REASON_RAM_ADDRESS_LINE : NFCB_REASON_RAM_CELL;
                    job->report = (nfcb_report){reason, ADDRESS(bank, low), PATTERN, read};
                    return nfcb_trip(NFCB_MODULE_RAM, &job->report);
                }

                // A line counts as left out if its pair with the origin is.
                job->left_out += (low == ORIGIN && !(seen & high)) ? 4 : 0;
            }
        }

        token += bank->start + bank->size * 3;
    }

    return token ^ NFCB_SIGNATURE_ADDRESS_LINES;
}
