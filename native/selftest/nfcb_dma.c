// Which memory the DMA controllers can reach right now (RM0090, sections 10.5 and 33.8).
//
// A stream that does not increment its address reaches one item. Any other shows where its buffer starts, but not how
// long it is: SxNDTR counts down. So it reaches to the end of the runtime's allocation, or else as far as a stream can.
// A buffer that starts outside every subset is one that the caller has left out, whole.
#include "nfcb_internal.h"

#define AHB1ENR_DMA1EN (1u << 21) // DMA2EN is the next bit
#define AHB1ENR_ETHMACEN (1u << 25)

#define DMA1_STREAM0 0x40026010u
#define DMA2_OFFSET 0x400u
#define STREAMS 8u
#define SXCR_EN 1u
#define SXCR_MEMORY_TO_MEMORY (2u << 6)
#define SXCR_PINC (1u << 9)
#define SXCR_MINC (1u << 10)
#define SXCR_PSIZE(cr) (((cr) >> 11) & 3u)
#define SXCR_DBM (1u << 18)
#define MAX_ITEMS 0x10000u

#define ETH_DMARDLAR 0x4002900Cu
#define ETH_DMATDLAR 0x40029010u
#define ETH_DMAOMR 0x40029018u
#define DMAOMR_SR (1u << 1)
#define DMAOMR_ST (1u << 13)
#define SRAM_LIMIT 0x20100000u

typedef volatile struct
{
    uint32_t cr, ndtr, par, m0ar, m1ar, fcr;
} dma_stream;

static __attribute__((noinline)) bool is_in_job(const nfcb_job *job, uint32_t address)
{
    return nfcb_job_holds(job, address);
}

void nfcb_dma_next(const nfcb_job *job, uint32_t address, nfcb_span *next)
{
    next->from = next->to = UINT32_MAX;

    // Descriptors can point anywhere, so a list that the caller has not left out puts all of SRAM in reach.
    if ((RCC_AHB1ENR & AHB1ENR_ETHMACEN) && (NFCB_WORD(ETH_DMAOMR) & (DMAOMR_SR | DMAOMR_ST)) && address < SRAM_LIMIT &&
        (is_in_job(job, NFCB_WORD(ETH_DMARDLAR)) || is_in_job(job, NFCB_WORD(ETH_DMATDLAR))))
    {
        next->from = NFCB_SRAM;
        next->to = SRAM_LIMIT;
    }

    for (uint32_t dma = 0; dma < 2; dma++)
    {
        dma_stream *stream = (dma_stream *)(DMA1_STREAM0 + dma * DMA2_OFFSET);
        for (uint32_t left = (RCC_AHB1ENR & (AHB1ENR_DMA1EN << dma)) ? STREAMS : 0; left != 0; left--, stream++)
        {
            uint32_t cr = stream->cr;
            for (uint32_t start = (cr & SXCR_EN) ? stream->m0ar : 0; start != 0;)
            {
                const uint32_t end = !(cr & SXCR_MINC) ? (start | 3) + 1
                                                       : nfcb_min(nfcb_platform_buffer_end(start),
                                                                  start + (MAX_ITEMS << SXCR_PSIZE(cr)));
                if (end > address && start < next->from && is_in_job(job, start))
                {
                    *next = (nfcb_span){start, end};
                }

                // A double-buffered stream has a second buffer. So has a copy, whose source increments by PINC.
                start = (cr & SXCR_MEMORY_TO_MEMORY) ? stream->par : (cr & SXCR_DBM) ? stream->m1ar : 0;
                cr = (cr & SXCR_MEMORY_TO_MEMORY) ? (cr & ~SXCR_MINC) | (cr & SXCR_PINC) << 1 : cr;
                cr &= ~(SXCR_DBM | SXCR_MEMORY_TO_MEMORY);
            }
        }
    }
}
