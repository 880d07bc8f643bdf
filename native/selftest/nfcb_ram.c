// One step of the RAM test: the backup buffer, then the step's sections, around whatever DMA can reach.
#include "nfcb_internal.h"

#define SECTION NFCB_RAM_SECTION

// Tests the windows from `window` to `last`. Returns the window after them, or 0 on a failure.
static inline __attribute__((always_inline)) uint32_t test_windows(nfcb_job *job, uint32_t window, uint32_t last)
{
    while (window != 0 && window <= last)
    {
        nfcb_span dma;
        nfcb_watch_for_exceptions();
        nfcb_dma_next(job, window, &dma);
        if (window + NFCB_RAM_WINDOW <= dma.from)
        {
            window = nfcb_march(window, nfcb_min(last, dma.from - NFCB_RAM_WINDOW), job, job->options);
        }
        else
        {
            const uint32_t skipped = (nfcb_min(dma.to - 1, last) - window) / NFCB_RAM_BLOCK + 1;
            job->left_out += skipped * NFCB_RAM_BLOCK;
            window += skipped * NFCB_RAM_BLOCK;
        }
    }

    return window;
}

uint32_t nfcb_test_ram(nfcb_job *job, uint32_t first, uint32_t count, uint32_t token)
{
    if (!nfcb_is_privileged(&job->report) || !nfcb_job_is_intact(job))
    {
        return 0;
    }

    // A pass's first step takes in the guard blocks too, so the buffer shares a window with each of its neighbours.
    const uint32_t guard = first == 0 ? NFCB_RAM_BLOCK : 0;
    const uint32_t last_of_buffer = (uint32_t)nfcb_backup_buffer + guard;
    for (uint32_t next = last_of_buffer - 2 * guard;
         next <= last_of_buffer && !(job->options & NFCB_OPTION_NO_RAM_BACKUP);)
    {
        nfcb_watch_for_exceptions();
        next = nfcb_march(next, last_of_buffer, job, job->options | NFCB_OPTION_NO_RAM_BACKUP);
        if (next == 0)
        {
            return nfcb_trip(NFCB_MODULE_RAM, &job->report);
        }
    }

    for (uint32_t i = 0; count != 0 && i < job->count; i++)
    {
        const nfcb_range *range = &job->ranges[i];
        const uint32_t sections = (range->size + SECTION - 1) / SECTION;
        if (first >= sections)
        {
            first -= sections;
            continue;
        }

        // Within a subset, a step starts one block early, so windows overlap across steps as they do inside one.
        const uint32_t taken = nfcb_min(count, sections - first);
        const uint32_t window = range->start + first * SECTION - (first != 0 ? NFCB_RAM_BLOCK : 0);
        const uint32_t last = range->start + nfcb_min(range->size, (first + taken) * SECTION) - NFCB_RAM_WINDOW;
        token += taken;
        count -= taken;
        first = 0;
        if (test_windows(job, window, last) != last + NFCB_RAM_BLOCK)
        {
            return nfcb_trip(NFCB_MODULE_RAM, &job->report);
        }
    }

    return token ^ NFCB_SIGNATURE_RAM;
}
