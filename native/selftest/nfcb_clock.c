// Times two successive captures of TIM5's channel 4, which ClockTest.cs has set up (RM0090, section 6.2.11).
#include "nfcb_guard.h"

#define TIM5_SR NFCB_WORD(0x40000C10u)
#define TIM5_CCR4 NFCB_WORD(0x40000C40u)
#define SR_CC4IF (1u << 4)
#define SR_CC4OF (1u << 12)

// At four cycles or more each, these outlast eight periods of the slowest LSI on the fastest core three times over.
#define POLLS 65536u

static bool await_capture(uint32_t *count)
{
    for (uint32_t polls = POLLS; polls != 0; polls--)
    {
        if (TIM5_SR & SR_CC4IF)
        {
            *count = TIM5_CCR4;
            return true;
        }
    }

    return false;
}

uint32_t nfcb_measure_clock(uint32_t token, nfcb_report *report)
{
    const bool was_paused = nfcb_guard_is_paused();
    uint32_t first = 0, second = 0;
    TIM5_SR = ~(SR_CC4IF | SR_CC4OF);
    if (!await_capture(&first) || !await_capture(&second))
    {
        *report = (nfcb_report){NFCB_REASON_CLOCK_REFERENCE_STOPPED, 0, 0, 0};
        return 0;
    }

    // Other code kept the core for so long that a capture was lost, or the timer stood still in a pause.
    if ((TIM5_SR & SR_CC4OF) || was_paused || nfcb_guard_is_paused())
    {
        return token ^ NFCB_SIGNATURE_CLOCK;
    }

    if (second == first)
    {
        *report = (nfcb_report){NFCB_REASON_CLOCK_STALE, 0, 0, second};
        return 0;
    }

    return (token + second - first) ^ NFCB_SIGNATURE_CLOCK;
}
