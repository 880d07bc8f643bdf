// A thermostat on PB8, with its sensor on PA3. PB9 is the cut-out, which also runs a fan. It opens, with a report,
// when the sensor is too hot, or when the fan's pulses on PC0 or a display's on PC1 have stopped for 200 ms.
#include <stdint.h>

#define REG(address) (*(volatile uint32_t *)(address))
#define RCC_AHB1ENR REG(0x40023830)
#define RCC_APB1ENR REG(0x40023840)
#define RCC_APB2ENR REG(0x40023844)
#define GPIOB_MODER REG(0x40020400)
#define GPIOB_ODR REG(0x40020414)
#define GPIOC_IDR REG(0x40020810)
#define ADC1_SR REG(0x40012000)
#define ADC1_CR2 REG(0x40012008)
#define ADC1_SQR3 REG(0x40012034)
#define ADC1_DR REG(0x4001204C)
#define USART3_SR REG(0x40004800)
#define USART3_DR REG(0x40004804)
#define USART3_BRR REG(0x40004808)
#define USART3_CR1 REG(0x4000480C)
#define SYSTICK_CTRL REG(0xE000E010)
#define SYSTICK_LOAD REG(0xE000E014)

#define HEATER (1u << 8)
#define CUT_OUT (1u << 9)
#define WARM 2048
#define TOO_HOT 3100
#define LONGEST_GAP 40

void sys_tick(void)
{
}

static uint32_t read_sensor(void)
{
    ADC1_CR2 |= 1u << 30;
    while ((ADC1_SR & 2u) == 0)
    {
    }
    return ADC1_DR;
}

static void print(const char *text)
{
    while (*text != 0)
    {
        while ((USART3_SR & (1u << 7)) == 0)
        {
        }
        USART3_DR = (uint8_t)*text++;
    }
}

int main(void)
{
    RCC_AHB1ENR |= 6u;
    RCC_APB1ENR |= 1u << 18;
    RCC_APB2ENR |= 1u << 8;
    GPIOB_MODER |= 5u << 16;
    ADC1_SQR3 = 3;
    ADC1_CR2 = 1;
    USART3_BRR = 16000000 / 115200;
    USART3_CR1 = (1u << 13) | (1u << 3);
    SYSTICK_LOAD = 16000000 / 200 - 1;
    SYSTICK_CTRL = 7;

    uint32_t levels = 0, fan_gap = 0, display_gap = 0, counts = read_sensor();
    while (counts < TOO_HOT && fan_gap < LONGEST_GAP && display_gap < LONGEST_GAP)
    {
        GPIOB_ODR = counts < WARM ? CUT_OUT | HEATER : CUT_OUT;
        __asm volatile("wfi");
        uint32_t edges = GPIOC_IDR ^ levels;
        levels ^= edges;
        fan_gap = (edges & 1u) != 0 ? 0 : fan_gap + 1;
        display_gap = (edges & 2u) != 0 ? 0 : display_gap + 1;
        counts = read_sensor();
    }

    GPIOB_ODR = 0;
    print("NfClassB FAILED module=user0 reason=10000 address=0x00000000 expected=0x00000000 actual=0x00000000\r\n");
    for (;;)
    {
        __asm volatile("wfi");
    }
}
