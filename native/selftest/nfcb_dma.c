// Which memory the DMA controllers can reach right now (RM0090, sections 10.5 and 33.8).
//
// A stream that does not increment its address reaches one item. Any other shows where its buffer starts, but not how
// long it is: SxNDTR counts down. So it reaches to the end of the runtime's allocation, or else as far as a stream can.
// A buffer that starts outside every subset is one that the caller has left out, whole.
#include "nfcb_internal.h"

#define AHB1ENR_DMA1EN (1u << 21)
#define AHB1ENR_DMA2EN (1u << 22)
#define AHB1ENR_ETHMACEN (1u << 25)

#define DMA1_STREAMS ((dma_stream *)0x40026010u)
#define DMA2_STREAMS ((dma_stream *)0x40026410u)
#define STREAMS 8u
#define SXCR_EN 1u
#define SXCR_MEMORY_TO_MEMORY (2u << 6)
#define SXCR_PINC (1u << 9)
#define SXCR_MINC (1u << 10)
#define SXCR_PSIZE (3u << 11)
#define SXCR_DBM (1u << 18)
#define MAX_ITEMS 0x10000u

// DMA2's first stream follows DMA1's last. The low address bits tell, which keeps the stack within its budget.
#define AFTER(stream) ((uint32_t)(stream) % 0x800 == (uint32_t)&DMA1_STREAMS[7] % 0x800 ? DMA2_STREAMS : (stream) + 1)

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

void nfcb_dma_next(const nfcb_job *job, uint32_t address, nfcb_span *next)
{
    next->from = next->to = UINT32_MAX;

    // Descriptors can point anywhere, so a list that the caller has not left out puts all of SRAM in reach.
    if ((RCC_AHB1ENR & AHB1ENR_ETHMACEN) && (NFCB_WORD(ETH_DMAOMR) & (DMAOMR_SR | DMAOMR_ST)) && address < SRAM_LIMIT &&
        (nfcb_job_holds(job, NFCB_WORD(ETH_DMARDLAR)) || nfcb_job_holds(job, NFCB_WORD(ETH_DMATDLAR))))
    {
        next->from = NFCB_SRAM;
        next->to = SRAM_LIMIT;
    }

    dma_stream *const first = (RCC_AHB1ENR & AHB1ENR_DMA1EN) ? DMA1_STREAMS : DMA2_STREAMS;
    dma_stream *const limit = (RCC_AHB1ENR & AHB1ENR_DMA2EN) ? DMA2_STREAMS + STREAMS : DMA2_STREAMS;
    for (dma_stream *stream = first; stream != limit; stream = AFTER(stream))
    {
        uint32_t cr = stream->cr;
        for (uint32_t start = (cr & SXCR_EN) ? stream->m0ar : 0; start != 0;)
        {
            if (start < next->from && nfcb_job_holds(job, start))
            {
                const uint32_t bytes = (cr & SXCR_MINC) ? nfcb_platform_buffer_end(start) - start : 0;
                const uint32_t shift = (cr & SXCR_PSIZE) >> 11, items = nfcb_min(bytes >> shift, MAX_ITEMS);
                const uint32_t end = (cr & SXCR_MINC) ? start + (items << shift) : (start | 3) + 1;
                *next = end > address ? (nfcb_span){start, end} : *next;
            }

            // A double-buffered stream has a second buffer. So has a copy, whose source increments by PINC.
            start = (cr & SXCR_MEMORY_TO_MEMORY) ? stream->par : (cr & SXCR_DBM) ? stream->m1ar : 0;
            cr = (cr & SXCR_MEMORY_TO_MEMORY) ? (cr & SXCR_PSIZE) | (cr & SXCR_PINC) << 1 : cr & ~SXCR_DBM;
        }
    }
}
