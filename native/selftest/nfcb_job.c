// A job says which memory the kernels may overwrite, so it is checked before each use.
#include "nfcb_internal.h"

bool nfcb_job_is_intact(nfcb_job *job)
{
    // Job.Seal in C# computes the same.
    uint32_t check = ~(job->options + job->count * 3);
    for (uint32_t i = 0; i < job->count && i < NFCB_MAX_RANGES; i++)
    {
        const nfcb_range *range = &job->ranges[i];
        check = check * 9 + range->start + range->size * 3 + range->slots * 5;
    }

    if (check != job->check)
    {
        job->report = (nfcb_report){NFCB_REASON_STATE_CORRUPTED, 0, job->check, check};
        return false;
    }

    return true;
}

bool nfcb_job_holds(const nfcb_job *job, uint32_t address)
{
    for (const nfcb_range *range = job->ranges, *end = range + job->count; range != end; range++)
    {
        if (address - range->start < range->size)
        {
            return true;
        }
    }

    return false;
}
