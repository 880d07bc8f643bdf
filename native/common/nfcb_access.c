// Register access for the drivers in C#, which has no pointers.
#include "nfcb_internal.h"

uint32_t nfcb_read(uint32_t address)
{
    return NFCB_WORD(address);
}

void nfcb_write(uint32_t address, uint32_t value)
{
    NFCB_WORD(address) = value;
}

uint32_t nfcb_query(uint32_t what)
{
    static const void *const answers[] = {
        [NFCB_QUERY_ABI_VERSION] = (void *)NFCB_ABI_VERSION,
        [NFCB_QUERY_BACKUP_BUFFER] = nfcb_backup_buffer,
        [NFCB_QUERY_CRC_TABLE] = nfcb_crc_table,
        [NFCB_QUERY_POWER_ON_RESULT] = nfcb_power_on_result,
    };
    return what < sizeof answers / sizeof *answers ? (uint32_t)answers[what] : 0;
}
