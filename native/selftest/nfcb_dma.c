// Which memory the DMA controllers can reach right now (RM0090, sections 10.5 and 33.8).
//
// A running stream shows where its buffer starts, but not how long it is: SxNDTR counts down. So it is taken to reach
// as far as a stream can. A buffer that starts outside every subset is one that the caller has left out, whole.
#include "nfcb_internal.h"

#define RCC_AHB1ENR 0x40023830u
#define AHB1ENR_DMA1EN (1u << 21) // DMA2EN is the next bit
#define AHB1ENR_ETHMACEN (1u << 25)

#define DMA1_STREAM0 0x40026010u
#define DMA2_OFFSET 0x400u
#define STREAMS 8u
#define SXCR_EN 1u
#define SXCR_MEMORY_TO_MEMORY (2u << 6)
#define SXCR_PSIZE(cr) (((cr) >> 11) & 3u)
#define SXCR_DBM (1u << 18)
#define MAX_ITEMS 0x10000u

#define ETH_DMARDLAR 0x4002900Cu
#define ETH_DMATDLAR 0x40029010u
#define ETH_DMAOMR 0x40029018u
#define DMAOMR_SR (1u << 1)
#define DMAOMR_ST (1u << 13)
#define SRAM_START 0x20000000u
#define SRAM_LIMIT 0x20100000u

typedef volatile struct
{
    uint32_t cr;
    uint32_t ndtr;
    uint32_t par;
    uint32_t m0ar;
    uint32_t m1ar;
    uint32_t fcr;
} dma_stream;

static bool is_in_job(const nfcb_job *job, uint32_t address)
{
    const nfcb_range *range = job->ranges;
    for (uint32_t left = job->count; left != 0; left--, range++)
    {
        if (address - range->start < range->size)
        {
            return true;
        }
    }

    return false;
}

static inline __attribute__((always_inline)) void add_stream(const nfcb_job *job, nfcb_span *reach, dma_stream *stream)
{
    // A memory-to-memory or double-buffered stream has a second buffer, which takes a second round.
    uint32_t cr = stream->cr;
    if (!(cr & SXCR_EN))
    {
        return;
    }

    for (uint32_t start = stream->m0ar;; cr &= ~(SXCR_DBM | SXCR_MEMORY_TO_MEMORY))
    {
        if (is_in_job(job, start))
        {
            reach->from = nfcb_min(reach->from, start);
            reach->to = nfcb_max(reach->to, start + (MAX_ITEMS << SXCR_PSIZE(cr)));
        }

        if (!(cr & (SXCR_DBM | SXCR_MEMORY_TO_MEMORY)))
        {
            return;
        }

        start = (cr & SXCR_MEMORY_TO_MEMORY) ? stream->par : stream->m1ar;
    }
}

void nfcb_dma_reach(const nfcb_job *job, nfcb_span *reach)
{
    nfcb_watch_for_exceptions();
    reach->from = UINT32_MAX;
    reach->to = 0;
    const uint32_t clocks = NFCB_WORD(RCC_AHB1ENR);

    // Descriptors can point anywhere, so a list that the caller has not left out puts all of SRAM in reach.
    if ((clocks & AHB1ENR_ETHMACEN) && (NFCB_WORD(ETH_DMAOMR) & (DMAOMR_SR | DMAOMR_ST)) &&
        (is_in_job(job, NFCB_WORD(ETH_DMARDLAR)) || is_in_job(job, NFCB_WORD(ETH_DMATDLAR))))
    {
        reach->from = SRAM_START;
        reach->to = SRAM_LIMIT;
    }

    for (uint32_t dma = 0; dma < 2; dma++)
    {
        dma_stream *stream = (dma_stream *)(DMA1_STREAM0 + dma * DMA2_OFFSET);
        for (uint32_t left = (clocks & (AHB1ENR_DMA1EN << dma)) ? STREAMS : 0; left != 0; left--)
        {
            add_stream(job, reach, stream++);
        }
    }
}
