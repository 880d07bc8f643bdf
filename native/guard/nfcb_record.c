// Writes the fault record where no interpreter is left to. FaultRecord.cs describes the format.
#include "nfcb_guard.h"

#define APB1ENR_PWREN (1u << 28)
#define PWR_CR 0x40007000u
#define CR_DBP (1u << 8)

#define RTC_BKP14R ((volatile uint32_t *)0x40002888u)
#define WORDS 6
#define MAGIC_AND_VERSION 0xCB010000u
#define KIND_FAILED 0x100u
#define KIND_ERROR 0x200u

static void unlock_backup_domain(void)
{
    nfcb_modify((uint32_t)&RCC_APB1ENR, 0, APB1ENR_PWREN);
    nfcb_modify(PWR_CR, 0, CR_DBP);
    (void)NFCB_WORD(PWR_CR);
}

void nfcb_record_fault(uint32_t module, const nfcb_report *report)
{
    volatile uint32_t *record = RTC_BKP14R;
    if (record[0] == 0)
    {
        const uint32_t head =
            MAGIC_AND_VERSION | (report->reason < NFCB_REASON_CPU_REGISTER ? KIND_ERROR : KIND_FAILED) | module;
        unlock_backup_domain();
        record[0] = head;
        record[1] = report->reason;
        record[2] = report->address;
        record[3] = report->expected;
        record[4] = report->actual;
        record[5] = ~(head + report->reason * 3 + report->address * 5 + report->expected * 7 + report->actual * 9);
    }
}

void nfcb_erase_record(void)
{
    unlock_backup_domain();
    for (uint32_t i = 0; i < WORDS; i++)
    {
        RTC_BKP14R[i] = 0;
    }
}
