// What the kernels share among themselves.
#pragma once

#include <stddef.h>

#include "nfcb.h"

#define NFCB_WORD(address) (*(volatile uint32_t *)(address))

// The registers that more than one file uses.
#define RCC_AHB1ENR NFCB_WORD(0x40023830u)
#define RCC_APB1ENR NFCB_WORD(0x40023840u)

_Static_assert(offsetof(nfcb_job, background) == NFCB_JOB_BACKGROUND, "nfcb_march.S reads this field");

// The addresses from `from` up to, but without, `to`.
typedef struct
{
    uint32_t from;
    uint32_t to;
} nfcb_span;

extern uint32_t nfcb_backup_buffer[NFCB_RAM_WINDOW / 4];
extern uint32_t nfcb_power_on_result[];
extern const uint32_t nfcb_crc_table[2 * 256];

uint32_t nfcb_crc_hardware(uint32_t address, uint32_t size);
uint32_t nfcb_crc_software(uint32_t address, uint32_t size);
uint32_t nfcb_march(uint32_t first_window, uint32_t last_window, nfcb_job *job, uint32_t options);

// False, with the report filled in, if the job does not match its check word.
bool nfcb_job_is_intact(nfcb_job *job);
bool nfcb_job_holds(const nfcb_job *job, uint32_t address);

// If the guard is armed, latches the outputs and records the fault. Returns 0, as a failed test does.
uint32_t nfcb_trip(uint32_t module, const nfcb_report *report);

// Of the spans in the job that DMA can reach now, the lowest that ends above `address`. Without one, it starts at
// UINT32_MAX. The answer holds only until other code runs, so call nfcb_watch_for_exceptions first.
void nfcb_dma_next(const nfcb_job *job, uint32_t address, nfcb_span *next);

// Arms the exclusive monitor. The core disarms it on any exception, which tells nfcb_march that other code has run.
static inline void nfcb_watch_for_exceptions(void)
{
    uint32_t ignored;
    __asm volatile("ldrex %0, [%1]" : "=r"(ignored) : "r"(nfcb_backup_buffer) : "memory");
}

// False, with the report filled in, in unprivileged thread mode, where a request to mask interrupts is ignored.
static inline bool nfcb_is_privileged(nfcb_report *report)
{
    uint32_t control, ipsr;
    __asm volatile("mrs %0, control\n\tmrs %1, ipsr" : "=r"(control), "=r"(ipsr));
    // cppcheck-suppress knownConditionTrueFalse ; it does not see what the assembly writes
    if ((control & 1) && ipsr == 0)
    {
        report->reason = NFCB_REASON_UNPRIVILEGED;
        return false;
    }

    return true;
}

// Returns PRIMASK as it was.
static inline uint32_t nfcb_mask_interrupts(void)
{
    uint32_t primask;
    __asm volatile("mrs %0, primask\n\tcpsid i" : "=r"(primask) : : "memory");
    return primask;
}

static inline void nfcb_restore_interrupts(uint32_t primask)
{
    __asm volatile("msr primask, %0" : : "r"(primask) : "memory");
}

// False, with the report filled in, unless a request to mask interrupts takes effect.
static inline bool nfcb_can_mask(nfcb_report *report)
{
    const uint32_t primask = nfcb_mask_interrupts(), masked = nfcb_mask_interrupts();
    nfcb_restore_interrupts(primask);
    if (masked == 0 && nfcb_is_privileged(report))
    {
        *report = (nfcb_report){NFCB_REASON_CPU_REGISTER, NFCB_REGISTER_PRIMASK, 1, primask};
    }

    return masked != 0;
}

static inline uint32_t nfcb_min(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline uint32_t nfcb_max(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}
