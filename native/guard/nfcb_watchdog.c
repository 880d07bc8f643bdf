// The two watchdogs' registers (RM0090, sections 21 and 22).
//
// The window watchdog gives the guard its tick. The independent one, which the firmware starts and the runtime feeds,
// is shortened and fed by the tick as well: it runs on LSI, so it alone still acts when the system clock stops.
#include "nfcb_guard.h"

#define RCC_APB1RSTR NFCB_WORD(0x40023820u)
#define APB1_WWDG (1u << 11)

#define WWDG_CR NFCB_WORD(0x40002C00u)
#define WWDG_CFR NFCB_WORD(0x40002C04u)
#define WWDG_SR NFCB_WORD(0x40002C08u)
#define CR_T 0x7Fu
#define CR_T6 0x40u
#define CR_WDGA 0x80u
#define CFR_DIVIDE_BY_8 (3u << 7)
#define CFR_EWI (1u << 9)

#define IWDG_KR NFCB_WORD(0x40003000u)
#define IWDG_PR NFCB_WORD(0x40003004u)
#define IWDG_RLR NFCB_WORD(0x40003008u)
#define IWDG_SR NFCB_WORD(0x4000300Cu)
#define KR_UNLOCK 0x5555u
#define KR_RELOAD 0xAAAAu
#define SR_RVU 2u
#define SLOWEST_LSI_KHZ 17u

// The window watchdog is interrupt 0.
#define NVIC_ISER0 NFCB_WORD(0xE000E100u)
#define NVIC_ICER0 NFCB_WORD(0xE000E180u)
#define NVIC_ICPR0 NFCB_WORD(0xE000E280u)
#define NVIC_IPR0 0xE000E400u
#define NVIC_WWDG 1u
#define SCB_AIRCR NFCB_WORD(0xE000ED0Cu)
#define AIRCR_SYSTEM_RESET 0x05FA0004u

// More reads than fit in the five LSI periods that an update of IWDG.RLR takes.
#define UPDATE_POLLS 50000u
#define RESET_POLLS 1000u

// Whichever of the firmware's reload value and ours is not in IWDG.RLR now.
static uint32_t other_reload;

static void await_reload_update(void)
{
    for (uint32_t polls = UPDATE_POLLS; polls != 0 && (IWDG_SR & SR_RVU); polls--)
    {
    }
}

static void swap_reload(void)
{
    await_reload_update();
    const uint32_t primask = nfcb_mask_interrupts();
    const uint32_t reload = IWDG_RLR;
    IWDG_KR = KR_UNLOCK;
    IWDG_RLR = other_reload;
    other_reload = reload;
    nfcb_restore_interrupts(primask);
    await_reload_update();
    IWDG_KR = KR_RELOAD;
}

static void set_clock(bool on)
{
    nfcb_modify((uint32_t)&RCC_APB1ENR, APB1_WWDG, on ? APB1_WWDG : 0);

    // The read gives the clock time to reach the peripheral.
    (void)RCC_APB1ENR;
}

void nfcb_watchdog_enable(uint32_t counts, uint32_t backstop_ms)
{
    other_reload = nfcb_min(backstop_ms * SLOWEST_LSI_KHZ / (4u << IWDG_PR), IWDG_RLR);
    swap_reload();

    // The window is the reload value, so that the tick need not keep that in RAM.
    set_clock(true);
    WWDG_CFR = CFR_EWI | CFR_DIVIDE_BY_8 | CR_T6 | counts;
    nfcb_watchdog_refresh();
    nfcb_modify(NVIC_IPR0, 0xFF, 0);
    NVIC_ICPR0 = NVIC_WWDG;
    NVIC_ISER0 = NVIC_WWDG;
}

void nfcb_watchdog_freeze(bool frozen)
{
    if (frozen)
    {
        NVIC_ICER0 = NVIC_WWDG;
        set_clock(false);
        swap_reload();
    }
    else
    {
        swap_reload();
        set_clock(true);
        NVIC_ISER0 = NVIC_WWDG;
    }
}

void nfcb_watchdog_disable(void)
{
    if (nfcb_watchdog_is_enabled())
    {
        // Nothing but a reset of the peripheral clears WDGA.
        nfcb_watchdog_freeze(true);
        nfcb_modify((uint32_t)&RCC_APB1RSTR, 0, APB1_WWDG);
        nfcb_modify((uint32_t)&RCC_APB1RSTR, APB1_WWDG, 0);
    }
}

bool nfcb_watchdog_is_enabled(void)
{
    return (RCC_APB1ENR & APB1_WWDG) && (WWDG_CR & CR_WDGA);
}

void nfcb_watchdog_refresh(void)
{
    WWDG_CR = CR_WDGA | (WWDG_CFR & CR_T);
    WWDG_SR = 0;
    IWDG_KR = KR_RELOAD;
}

// The reset flag then shows that something went wrong, even if the record is lost.
void nfcb_reset_by_watchdog(void)
{
    set_clock(true);
    for (uint32_t polls = RESET_POLLS; polls != 0; polls--)
    {
        WWDG_CR = CR_WDGA;
    }

    for (;;)
    {
        SCB_AIRCR = AIRCR_SYSTEM_RESET;
    }
}
