// One slice of the supervisor's pass over RAM.
//
// Each pass gives every word March C- and the test of its bits against each other. Odd passes shift the March windows
// by a block, so any two passes also cover the windows' edges. Each pass tests a 256th of the far pairs as well. What
// DMA can reach becomes a debt, which every later slice tries again. One that is still open a pass later is left out.
#include "nfcb_internal.h"

#define WINDOW NFCB_RAM_WINDOW
#define DEBTS ((NFCB_SWEEP_WORDS - 2) / 4)
#define DISTANCES 8u
#define FAR_STRIDE 1024u
#define STACK_BELOW 192u
#define STACK_ABOVE 96u

typedef uint32_t window_test(uint32_t first, uint32_t last, nfcb_job *job, uint32_t argument);
window_test nfcb_words_even, nfcb_words_odd, nfcb_far_pairs;

// Invariant: `check` is check_of(debt). All zero is a free entry.
typedef struct
{
    uint32_t from, to, slice, check;
} debt;

// Follows the job's ranges, and starts as zeros. Any pass number is valid.
typedef struct
{
    uint32_t owed_bytes, pass;
    debt debts[DEBTS]; // cppcheck-suppress unusedStructMember
} sweep;

#define SWEEP_OF(job) ((sweep *)((uint32_t)(job)->ranges + (job)->count * sizeof(nfcb_range)))
#define EACH_DEBT(d, job) for (debt *d = SWEEP_OF(job)->debts, *end = d + DEBTS; d != end; d++)

static uint32_t check_of(const debt *d)
{
    return d->from + d->to * 3 + d->slice * 5;
}

static void owe(nfcb_job *job, debt owed)
{
    debt *place = NULL;
    EACH_DEBT(d, job)
    {
        if (d->slice == owed.slice && d->from < owed.to && owed.from < d->to && d->check == check_of(d))
        {
            owed = (debt){nfcb_min(d->from, owed.from), nfcb_max(d->to, owed.to), owed.slice, 0};
            d->from = d->to = d->slice = d->check = 0;
        }

        place = place == NULL && d->to == 0 ? d : place;
    }

    owed.check = check_of(&owed);
    if (place != NULL)
    {
        *place = owed;
    }
    else
    {
        job->left_out += owed.to - owed.from;
    }
}

// Runs a test on windows that cover the area, which is at least one window long. False on a failure.
static bool walk(nfcb_job *job, debt area, window_test *test)
{
    while (area.from != 0 && area.from < area.to)
    {
        const uint32_t window = nfcb_min(area.from, area.to - WINDOW);
        nfcb_span dma;
        nfcb_watch_for_exceptions();
        nfcb_dma_next(job, window, &dma);
        if (window + WINDOW <= dma.from || window == (uint32_t)nfcb_backup_buffer)
        {
            area.from = test(window, nfcb_min(area.to, dma.from) - WINDOW, job, NFCB_MARCH_WHOLE_WINDOWS);
        }
        else
        {
            area.from = nfcb_min(area.to, window + ((dma.to - window + WINDOW - 1) & -WINDOW));
            owe(job, (debt){window, area.from, area.slice, 0});
        }
    }

    // A walk that did not end just past its area has lost its place.
    return area.from - area.to < WINDOW;
}

// The other tests only say where they failed. March C- with each background names the word, if the fault is in one.
static bool blame(nfcb_job *job, uint32_t window, uint32_t other, uint32_t reason)
{
    static const uint32_t backgrounds[] = {0, 0x55555555, 0x33333333, 0x0F0F0F0F, 0x00FF00FF, 0x0000FFFF};
    job->report = (nfcb_report){reason, job->report.address, other - window, 0};
    for (uint32_t i = 0, next = 1; i < 12 && next != 0; i++)
    {
        job->background = backgrounds[i / 2];
        nfcb_watch_for_exceptions();
        next = nfcb_march(i % 2 ? other : window, 0, job, 0);
    }

    return false;
}

static window_test *word_test_of(const nfcb_job *job)
{
    return SWEEP_OF(job)->pass % 2 ? nfcb_words_odd : nfcb_words_even;
}

static bool test_words(nfcb_job *job, debt area)
{
    return walk(job, area, word_test_of(job)) ||
           blame(job, job->report.address, job->report.address, NFCB_REASON_RAM_CELL);
}

static bool is_free(const nfcb_job *job, uint32_t window)
{
    nfcb_span dma;
    nfcb_dma_next(job, window, &dma);
    return window == (uint32_t)nfcb_backup_buffer || (window + WINDOW <= dma.from && nfcb_job_holds(job, window));
}

static bool test_far_pairs(nfcb_job *job, uint32_t window)
{
    const uint32_t distance = WINDOW << (SWEEP_OF(job)->pass % DISTANCES);
    for (uint32_t next = window; next != window + WINDOW;)
    {
        nfcb_watch_for_exceptions();
        if (!is_free(job, window) || !is_free(job, window + distance))
        {
            return true;
        }

        if ((next = nfcb_far_pairs(next, window + WINDOW - 8, job, distance)) == 0)
        {
            return blame(job, window, window + distance, NFCB_REASON_RAM_COUPLING);
        }
    }

    return true;
}

// `limit` is the end of the area's range, which a shifted window may not cross.
static bool test_area(nfcb_job *job, debt area, uint32_t limit)
{
    const uint32_t pass = SWEEP_OF(job)->pass, shift = pass % 2 * NFCB_RAM_BLOCK;
    bool passed = (shift == 0 || walk(job, (debt){area.from, area.from + WINDOW, area.slice, 0}, nfcb_march)) &&
                  walk(job, (debt){area.from + shift, nfcb_min(area.to + shift, limit), area.slice, 0}, nfcb_march) &&
                  test_words(job, area);
    uint32_t window = area.from + (pass / DISTANCES * WINDOW - area.from) % FAR_STRIDE;
    for (; passed && window < area.to; window += FAR_STRIDE)
    {
        passed = test_far_pairs(job, window);
    }

    return passed;
}

static bool pay_debts(nfcb_job *job, uint32_t slice)
{
    EACH_DEBT(d, job)
    {
        const debt owed = *d;
        d->from = d->to = d->slice = d->check = 0;
        if (owed.check != check_of(&owed))
        {
            job->report = (nfcb_report){NFCB_REASON_STATE_CORRUPTED, 0, 0, 0};
            return false;
        }

        if (owed.slice == slice)
        {
            job->left_out += owed.to - owed.from;
        }
        else if (owed.to != 0 && !(walk(job, owed, nfcb_march) && test_words(job, owed)))
        {
            return false;
        }
    }

    return true;
}

uint32_t nfcb_sweep_ram(nfcb_job *job, uint32_t first, uint32_t count, uint32_t token)
{
    // With no section to test, this checks the job and marches the backup buffer.
    if (!nfcb_can_mask(&job->report) || nfcb_test_ram(job, first, 0, 0) != NFCB_SIGNATURE_RAM)
    {
        return 0;
    }

    // A bad cell of the stack could steer the calls below away from itself. This one keeps its place in registers.
    const uint32_t frame = (uint32_t)__builtin_frame_address(0) & -WINDOW;
    for (uint32_t round = 0; first == 0 && round < 2; round++)
    {
        window_test *const test = round == 0 ? nfcb_march : word_test_of(job);
        for (uint32_t next = frame - STACK_BELOW; next <= frame + STACK_ABOVE;)
        {
            nfcb_watch_for_exceptions();
            if ((next = test(next, frame + STACK_ABOVE, job, NFCB_MARCH_WHOLE_WINDOWS)) == 0)
            {
                blame(job, job->report.address & -WINDOW, job->report.address & -WINDOW, NFCB_REASON_RAM_CELL);
                return nfcb_trip(NFCB_MODULE_RAM, &job->report);
            }
        }
    }

    sweep *state = SWEEP_OF(job);
    const uint32_t buffer = (uint32_t)nfcb_backup_buffer;
    state->pass += first == 0;
    job->left_out = first == 0 ? 0 : job->left_out;
    job->background = state->pass % 2 ? 0x00FF00FF : 0x0000FFFF;
    bool passed = test_words(job, (debt){buffer, buffer + WINDOW, first, 0}) &&
                  (first != 0 || test_far_pairs(job, buffer)) && pay_debts(job, first);
    for (uint32_t i = 0, offset = 0; passed && i < job->count; offset += job->ranges[i++].size)
    {
        const nfcb_range *range = &job->ranges[i];
        const uint32_t from = nfcb_max(first, offset), to = nfcb_min(first + count, offset + range->size);
        if (from < to)
        {
            const debt area = {range->start + from - offset, range->start + to - offset, first, 0};
            passed = test_area(job, area, range->start + range->size);
            token += to - from;
        }
    }

    state->owed_bytes = 0;
    EACH_DEBT(d, job)
    {
        state->owed_bytes += d->to - d->from;
    }

    return passed ? (token + first) ^ NFCB_SIGNATURE_SWEEP : nfcb_trip(NFCB_MODULE_RAM, &job->report);
}
