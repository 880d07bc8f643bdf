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
    switch (what)
    {
    case NFCB_QUERY_ABI_VERSION:
        return NFCB_ABI_VERSION;
    case NFCB_QUERY_BACKUP_BUFFER:
        return (uint32_t)nfcb_backup_buffer;
    case NFCB_QUERY_CRC_TABLE:
        return (uint32_t)nfcb_crc_table;
    case NFCB_QUERY_POWER_ON_RESULT:
        return (uint32_t)nfcb_power_on_result;
    default:
        return 0;
    }
}
