// The flash test: each section's CRC against its slot in the table.
#include "nfcb_selftest.h"

#define SECTION NFCB_FLASH_SECTION

typedef uint32_t crc_routine(uint32_t address, uint32_t size);

static crc_routine *routine_for(uint32_t options)
{
    return (options & NFCB_OPTION_SOFTWARE_CRC) ? nfcb_crc_software : nfcb_crc_hardware;
}

uint32_t nfcb_crc(uint32_t address, uint32_t size, uint32_t options)
{
    nfcb_platform_lock_crc();
    const uint32_t crc = routine_for(options)(address, size);
    nfcb_platform_unlock_crc();
    return crc;
}

// Returns the number of sections from `address` up to `end`, or 0 on a failure. Inlined, its loop would run out of
// registers.
static __attribute__((noinline)) uint32_t test_sections(nfcb_job *job, uint32_t address, uint32_t end, uint32_t slot)
{
    crc_routine *const crc = routine_for(job->options);
    uint32_t passed = 0;
    for (; address < end; address += SECTION, slot += 4)
    {
        const uint32_t actual = crc(address, nfcb_min(SECTION, end - address));
        const uint32_t expected = NFCB_WORD(slot);

        // The difference counts too, so that one wrong branch cannot pass a bad section. It is taken before the branch
        // and hidden from the compiler, which would otherwise know it to be zero.
        passed += 1 + (actual ^ expected);
        __asm volatile("" : "+r"(passed));
        if (actual != expected)
        {
            job->report = (nfcb_report){NFCB_REASON_FLASH_CORRUPT, address, expected, actual};
            return 0;
        }
    }

    return passed;
}

uint32_t nfcb_flash_kernel(nfcb_job *job, uint32_t first, uint32_t count, uint32_t token)
{
    if (!nfcb_job_is_intact(job))
    {
        return 0;
    }

    const nfcb_range *range = job->ranges;
    for (uint32_t left = job->count; count != 0 && left != 0; left--, range++)
    {
        const uint32_t sections = (range->size + SECTION - 1) / SECTION;
        if (first >= sections)
        {
            first -= sections;
            continue;
        }

        const uint32_t taken = nfcb_min(count, sections - first);
        const uint32_t end = range->start + nfcb_min(range->size, (first + taken) * SECTION);
        const uint32_t slots =
            (range->slots & NFCB_SLOTS_IN_JOB) ? (uint32_t)job + range->slots - NFCB_SLOTS_IN_JOB : range->slots;
        nfcb_platform_lock_crc();
        const uint32_t passed = test_sections(job, range->start + first * SECTION, end, slots + first * 4);
        nfcb_platform_unlock_crc();
        if (passed == 0)
        {
            return 0;
        }

        token += passed;
        count -= taken;
        first = 0;
    }

    return token ^ NFCB_SIGNATURE_FLASH;
}
