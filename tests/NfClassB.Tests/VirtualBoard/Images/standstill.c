// Firmware that gets nowhere, and firmware that only looks so. The word at CHOICE picks one of the routines in the
// table.
#include <stdint.h>

#define REG(address) (*(volatile uint32_t *)(address))
#define CHOICE REG(0x08004000)
#define RCC_CR REG(0x40023800)
#define RCC_AHB1ENR REG(0x40023830)
#define RCC_AHB2ENR REG(0x40023834)
#define RCC_APB1ENR REG(0x40023840)
#define RCC_BDCR REG(0x40023870)
#define PWR_CR REG(0x40007000)
#define RTC_BKP0R REG(0x40002850)
#define GPIOB_MODER REG(0x40020400)
#define GPIOB_IDR REG(0x40020410)
#define GPIOB_ODR REG(0x40020414)
#define USART3_SR REG(0x40004800)
#define USART3_DR REG(0x40004804)
#define USART3_BRR REG(0x40004808)
#define USART3_CR1 REG(0x4000480C)
#define IWDG_KR REG(0x40003000)
#define IWDG_RLR REG(0x40003008)
#define SDIO_STA 0x40012C34
#define SYSTICK_CTRL REG(0xE000E010)
#define SYSTICK_LOAD REG(0xE000E014)
#define SCB_ICSR REG(0xE000ED04)
#define SCB_AIRCR REG(0xE000ED0C)
#define SCB_SCR REG(0xE000ED10)
#define SCB_SHPR3 REG(0xE000ED20)

#define MASK() __asm volatile("cpsid i" : : : "memory")
#define UNMASK() __asm volatile("cpsie i" : : : "memory")
#define SLEEP() __asm volatile("wfi")

typedef void routine(void);

static volatile uint32_t ticks, turns;
static routine *volatile in_handler;

void sys_tick(void)
{
    ticks++;
}

void pend_sv(void)
{
    in_handler();
}

static void print(const char *text)
{
    while (*text != 0)
    {
        USART3_DR = (uint8_t)*text++;
        while ((USART3_SR & (1u << 6)) == 0)
        {
        }
    }
}

static void wait(uint32_t milliseconds)
{
    for (const uint32_t end = ticks + milliseconds; ticks < end;)
    {
        SLEEP();
    }
}

__attribute__((noinline)) static void dawdle(uint32_t length)
{
    for (volatile uint32_t turn = 0; turn < length; turn++)
    {
    }
}

static int comes(uint32_t address, uint32_t bit)
{
    for (int tries = 0; tries < 8 && (REG(address) & bit) == 0; tries++)
    {
        wait(2);
    }
    return (REG(address) & bit) != 0;
}

static void handle(routine *body)
{
    in_handler = body;
    SCB_SHPR3 = 0x00F00000;
    SCB_ICSR = 1u << 28;
}

static void restart(void)
{
    SCB_AIRCR = 0x05FA0004;
    for (;;)
    {
    }
}

__attribute__((noinline)) static void nothing(void)
{
    for (;;)
    {
        __asm volatile("nop\n\tdsb");
    }
}

static void masked_nop(void)
{
    MASK();
    nothing();
}

static void masked_sleep(void)
{
    MASK();
    for (;;)
    {
        SLEEP();
    }
}

static void masked_count(void)
{
    MASK();
    for (;;)
    {
        turns++;
        __asm volatile("wfe");
    }
}

static void masked_blink(void)
{
    MASK();
    for (;;)
    {
        GPIOB_ODR ^= 1u;
        IWDG_KR = 0xAAAA;
        dawdle(3000);
    }
}

static void masked_wait_for_tick(void)
{
    __asm volatile("msr basepri, %0" : : "r"(0x10));
    SCB_SHPR3 = 0xF0000000;
    while (ticks < 2)
    {
    }
}

static void count(void)
{
    for (;;)
    {
        turns++;
        SLEEP();
    }
}

static void handler_count(void)
{
    handle(count);
}

static void handler_nop(void)
{
    handle(nothing);
}

static void sleep_between_masks(void)
{
    for (;;)
    {
        MASK();
        SLEEP();
        UNMASK();
    }
}

static void long_critical_sections(void)
{
    for (;;)
    {
        MASK();
        dawdle(400000);
        UNMASK();
    }
}

static void wait_a_second(void)
{
    wait(1000);
}

static void handler_waits_for_ticks(void)
{
    handle(wait_a_second);
}

static void masked_polling(void)
{
    MASK();
    for (;;)
    {
        GPIOB_ODR = (GPIOB_IDR >> 1) & 1u;
        __asm volatile(".rept 400\n\tnop\n\t.endr");
    }
}

static void reset_always(void)
{
    char line[] = "boot 0\n";
    line[5] = (char)('0' + RTC_BKP0R++ % 10);
    print(line);
    wait(10);
    restart();
}

static void reset_four_times(void)
{
    wait(10);
    if (RTC_BKP0R++ < 4)
    {
        restart();
    }
}

static void reset_after_each_stage(void)
{
    char line[] = "stage a\n";
    line[6] = (char)('a' + RTC_BKP0R++);
    print(line);
    wait(10);
    restart();
}

static void reset_on_request(void)
{
    while ((USART3_SR & (1u << 5)) == 0 && (GPIOB_IDR & 2u) == 0)
    {
        SLEEP();
    }
    while ((GPIOB_IDR & 2u) != 0)
    {
        SLEEP();
    }
    restart();
}

static void standby_always(void)
{
    IWDG_KR = 0xCCCC;
    IWDG_KR = 0x5555;
    IWDG_RLR = 40;
    wait(2);
    IWDG_KR = 0xAAAA;
    SYSTICK_CTRL = 0;
    PWR_CR |= 2u;
    SCB_SCR = 4;
    MASK();
    for (;;)
    {
        SLEEP();
    }
}

static void reset_if_ram_is_bad(void)
{
    REG(0x20010000) = 0;
    wait(10);
    if (REG(0x20010000) != 0)
    {
        restart();
    }
}

static void halt_without_sdio(void)
{
    if (!comes(SDIO_STA, 1u))
    {
        print("no card\n");
        masked_nop();
    }
}

static void reset_without_sdio(void)
{
    if (!comes(SDIO_STA, 1u))
    {
        restart();
    }
}

static void go_on_without_sdio(void)
{
    (void)comes(SDIO_STA, 1u);
}

static void halt_long_after_sdio(void)
{
    go_on_without_sdio();
    wait(400);
    masked_sleep();
}

static void await_lse(void)
{
    RCC_BDCR |= 1u;
    while ((RCC_BDCR & 2u) == 0)
    {
    }
}

static void await_hse(void)
{
    RCC_CR |= 1u << 16;
    while ((RCC_CR & (1u << 17)) == 0)
    {
    }
}

static void halt_without_hse(void)
{
    RCC_CR |= 1u << 16;
    if (!comes((uint32_t)&RCC_CR, 1u << 17))
    {
        masked_nop();
    }
}

static void go_on_without_lse(void)
{
    RCC_BDCR |= 1u;
    (void)comes((uint32_t)&RCC_BDCR, 2u);
}

// As a USB stack starts a core as a device: it waits for the bus to be idle, resets the core, and flushes the FIFOs.
static void start_usb(uint32_t core)
{
    const uint32_t commands[] = {1u, (0x10u << 6) | (1u << 5), 1u << 4};
    REG(core + 0x0C) |= 1u << 30;
    for (uint32_t index = 0; index < 3; index++)
    {
        if (!comes(core + 0x10, 1u << 31))
        {
            masked_nop();
        }
        REG(core + 0x10) = commands[index];
        while ((REG(core + 0x10) & 0x31u) != 0)
        {
        }
    }
    REG(core + 0x24) = 0x80;
    REG(core + 0x38) = 1u << 16;
    print(REG(core + 0x24) == 0x80 && (REG(core + 0x14) & 1u) == 0 ? "device\n" : "wrong\n");
}

static void start_both_usb_cores(void)
{
    RCC_AHB2ENR |= 1u << 7;
    RCC_AHB1ENR |= 1u << 29;
    start_usb(0x50000000);
    start_usb(0x40040000);
}

// In the order of StandstillTests.Does.
static routine *const table[] = {
    masked_nop,
    masked_sleep,
    masked_count,
    masked_blink,
    masked_wait_for_tick,
    handler_nop,
    handler_count,
    nothing,
    sleep_between_masks,
    long_critical_sections,
    handler_waits_for_ticks,
    masked_polling,
    reset_always,
    reset_four_times,
    reset_after_each_stage,
    reset_on_request,
    standby_always,
    reset_if_ram_is_bad,
    halt_without_sdio,
    reset_without_sdio,
    go_on_without_sdio,
    halt_long_after_sdio,
    await_lse,
    await_hse,
    halt_without_hse,
    go_on_without_lse,
    start_both_usb_cores,
};

int main(void)
{
    RCC_AHB1ENR |= 1u << 1;
    RCC_APB1ENR |= (1u << 18) | (1u << 28);
    PWR_CR |= 1u << 8;
    GPIOB_MODER |= 1u;
    USART3_BRR = 16;
    USART3_CR1 = (1u << 13) | (1u << 3) | (1u << 2);
    SYSTICK_LOAD = 16000 - 1;
    SYSTICK_CTRL = 7;
    table[CHOICE]();
    for (;;)
    {
        SLEEP();
    }
}
