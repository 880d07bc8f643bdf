// Checks a deployed nanoFramework assembly (.pe) against the two CRCs that its build put in its header.
#include "nfcb_internal.h"

// Byte offsets in the runtime's CLR_RECORD_ASSEMBLY.
#define HEADER_CRC 8
#define BODY_CRC 12
#define TOTAL_SIZE 100
#define HEADER_SIZE 124

#define MARKER 0x524D464Eu // "NFMR"

static uint32_t reverse(uint32_t word)
{
    __asm("rbit %0, %0" : "+r"(word));
    return word;
}

// The runtime's CRC is the unreflected form, from zero and not inverted. The table is for the reflected form, so the
// running value is kept reversed, and each byte goes in reversed.
static uint32_t feed(uint32_t reversed_crc, const uint8_t *bytes, uint32_t size)
{
    for (uint32_t i = 0; i < size; i++)
    {
        reversed_crc = nfcb_crc_table[(reversed_crc ^ (reverse(bytes[i]) >> 24)) & 0xFF] ^ (reversed_crc >> 8);
    }

    return reversed_crc;
}

uint32_t nfcb_assembly_size(uint32_t start, uint32_t end)
{
    if (start > end || end - start < HEADER_SIZE || NFCB_WORD(start) != MARKER)
    {
        return 0;
    }

    // The header's CRC is computed with its own field as zero.
    static const uint8_t zero[BODY_CRC - HEADER_CRC] = {0};
    const uint8_t *bytes = (const uint8_t *)start;
    const uint32_t to_body_crc = feed(feed(0, bytes, HEADER_CRC), zero, sizeof zero);
    const uint32_t header_crc = reverse(feed(to_body_crc, bytes + BODY_CRC, HEADER_SIZE - BODY_CRC));
    const uint32_t size = NFCB_WORD(start + TOTAL_SIZE);
    if (header_crc != NFCB_WORD(start + HEADER_CRC) || size < HEADER_SIZE || size > end - start)
    {
        return 0;
    }

    const uint32_t body_crc = reverse(feed(0, bytes + HEADER_SIZE, size - HEADER_SIZE));
    return body_crc == NFCB_WORD(start + BODY_CRC) ? (size + 3) & ~3u : 0;
}
