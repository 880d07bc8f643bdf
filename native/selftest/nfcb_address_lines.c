// The RAM address lines. A March window spans 32 bytes, so it cannot see two distant addresses select one cell.
//
// A line's probe is the word whose offset differs from an origin's in that line alone. A stuck line makes the two one
// cell. Two shorted lines do so for some pair among the origin and their two probes. So every pair is tried.
#include "nfcb_internal.h"

#define PATTERN 0x55555555u
#define ORIGINS 8u
#define ORIGIN 1u
#define LOWEST(set) ((set) & -(set))

// The words may be live, even part of this stack, so registers alone hold them. False, with nothing touched, if an
// exception has come since the monitor was armed. Either way it arms the monitor again.
static bool try_pair(uint32_t a, uint32_t b, uint32_t *read)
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
        "1:\tldrex %[saved_a], [%[monitor]]"
        : [interrupted] "=&r"(interrupted), [saved_a] "=&r"(saved_a), [saved_b] "=&r"(saved_b), [value] "+&r"(value)
        : [a] "r"(a), [b] "r"(b), [monitor] "r"(nfcb_backup_buffer), [pattern] "i"(PATTERN)
        : "cc", "memory");
    nfcb_restore_interrupts(primask);
    *read = value;
    return !interrupted;
}

static bool in_reach(const nfcb_job *job, uint32_t address)
{
    nfcb_span dma;
    nfcb_dma_reach(job, &dma);
    return address + 4 > dma.from && address < dma.to;
}

// One memory. In a set of its probes, each line has its own bit, and the origin has ORIGIN.
typedef struct
{
    const nfcb_range *range;
    uint32_t origin; // as an offset
    uint32_t usable;
} memory;

static uint32_t address_of(const memory *m, uint32_t probe)
{
    return m->range->start + (m->origin ^ (probe & ~ORIGIN));
}

// Those of the probes that lie in the memory and in the job, and that DMA cannot reach.
static uint32_t free_among(const nfcb_job *job, const memory *m, uint32_t probes)
{
    for (uint32_t left = probes; left != 0; left &= left - 1)
    {
        const uint32_t address = address_of(m, LOWEST(left));
        if (address - m->range->start >= m->range->size || !nfcb_job_holds(job, address) || in_reach(job, address))
        {
            probes &= ~LOWEST(left);
        }
    }

    return probes;
}

static uint32_t size_of(uint32_t set)
{
    uint32_t size = 0;
    for (; set != 0; set &= set - 1)
    {
        size++;
    }

    return size;
}

// Takes the origin from which the most lines can be probed.
static void choose_origin(const nfcb_job *job, memory *m, uint32_t probes)
{
    uint32_t best = 0;
    for (uint32_t i = 0; i < ORIGINS && m->usable != probes; i++)
    {
        m->origin = (m->range->size / ORIGINS * i) & ~3u;
        const uint32_t usable = free_among(job, m, probes);
        if ((usable & ORIGIN) && size_of(usable) > size_of(m->usable))
        {
            m->usable = usable;
            best = m->origin;
        }
    }

    m->origin = best;
}

// False on a failure. `seen` holds the probes that were found free since the last exception.
static bool test_pair(nfcb_job *job, memory *m, uint32_t pair, uint32_t *seen)
{
    while ((m->usable & pair) == pair)
    {
        if (pair & ~*seen)
        {
            m->usable &= *seen | ~pair | free_among(job, m, pair & ~*seen);
            *seen |= pair;
            continue;
        }

        const uint32_t a = address_of(m, LOWEST(pair));
        uint32_t read;
        if (try_pair(a, address_of(m, pair & (pair - 1)), &read))
        {
            // Only an alias reads back the whole of the other word's pattern.
            if (read != PATTERN)
            {
                const uint32_t reason = read == ~PATTERN ? NFCB_REASON_RAM_ADDRESS_LINE : NFCB_REASON_RAM_CELL;
                job->report = (nfcb_report){reason, a, PATTERN, read};
            }

            return read == PATTERN;
        }

        *seen = 0;
    }

    return true;
}

uint32_t nfcb_test_address_lines(nfcb_job *job, uint32_t first, uint32_t count, uint32_t token)
{
    if (!nfcb_can_mask(&job->report) || !nfcb_job_is_intact(job))
    {
        return 0;
    }

    job->left_out = 0;
    for (memory m = {&job->ranges[first], 0, 0}; count != 0; count--, m.range++, m.usable = 0)
    {
        const uint32_t probes = (UINT32_MAX >> __builtin_clz((m.range->size - 1) | 3) & ~3u) | ORIGIN;
        nfcb_watch_for_exceptions();
        choose_origin(job, &m, probes);
        uint32_t seen = m.usable;
        for (uint32_t lower = probes; lower != 0; lower &= lower - 1)
        {
            for (uint32_t upper = lower & (lower - 1); upper != 0; upper &= upper - 1, token++)
            {
                if (!test_pair(job, &m, LOWEST(lower) | LOWEST(upper), &seen))
                {
                    return nfcb_trip(NFCB_MODULE_RAM, &job->report);
                }
            }
        }

        job->left_out += 4 * size_of(probes & ~m.usable);
        token += m.range->start + m.range->size * 3;
    }

    return token ^ NFCB_SIGNATURE_ADDRESS_LINES;
}
