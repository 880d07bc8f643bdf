// Firmware for the emulate command's tests. It blinks PB0 from SysTick, and checks one RAM word and one flash word.
// Every 100 ms it feeds a 500 ms watchdog. A test can store text at SCRIPT, which is sent as it is after the greeting.
#include <stdint.h>

#define REG(address) (*(volatile uint32_t *)(address))
#define RCC_AHB1ENR REG(0x40023830)
#define RCC_APB1ENR REG(0x40023840)
#define GPIOB_MODER REG(0x40020400)
#define GPIOB_ODR REG(0x40020414)
#define USART3_SR REG(0x40004800)
#define USART3_DR REG(0x40004804)
#define USART3_BRR REG(0x40004808)
#define USART3_CR1 REG(0x4000480C)
#define IWDG_KR REG(0x40003000)
#define IWDG_PR REG(0x40003004)
#define IWDG_RLR REG(0x40003008)
#define IWDG_SR REG(0x4000300C)
#define SYSTICK_CTRL REG(0xE000E010)
#define SYSTICK_LOAD REG(0xE000E014)
#define RAM_WORD REG(0x20010000)
#define ADDRESS_TO_READ REG(0x08004000)
#define SCRIPT ((const volatile uint8_t *)0x08005000)

static void send(uint8_t value)
{
    while ((USART3_SR & (1u << 7)) == 0)
    {
    }
    USART3_DR = value;
}

static void print(const char *text)
{
    while (*text != 0)
    {
        send((uint8_t)*text++);
    }
}

void sys_tick(void)
{
    GPIOB_ODR ^= 1u;
}

int main(void)
{
    RCC_AHB1ENR |= 1u << 1;
    RCC_APB1ENR |= 1u << 18;
    GPIOB_MODER |= 1u;
    USART3_BRR = 16000000 / 115200;
    USART3_CR1 = (1u << 13) | (1u << 3) | (1u << 2);
    SYSTICK_LOAD = 16000000 / 10 - 1;
    SYSTICK_CTRL = 7;
    IWDG_KR = 0xCCCC;
    IWDG_KR = 0x5555;
    IWDG_PR = 3;
    IWDG_RLR = 499;
    while (IWDG_SR != 0)
    {
    }
    IWDG_KR = 0xAAAA;

    print("hello\r\n");
    for (const volatile uint8_t *next = SCRIPT; *next != 0xFF; next++)
    {
        send(*next);
    }

    for (;;)
    {
        for (uint32_t pattern = 0; pattern < 32; pattern++)
        {
            RAM_WORD = pattern;
            if (RAM_WORD != pattern)
            {
                print(
                    "NfClassB FAILED module=ram reason=100 address=0x20010000 expected=0x00000000 actual=0x00000008\n");
                break;
            }
        }
        if (ADDRESS_TO_READ != 0xFFFFFFFFu)
        {
            (void)REG(ADDRESS_TO_READ & ~3u);
        }
        IWDG_KR = 0xAAAA;
        __asm volatile("wfi");
    }
}
