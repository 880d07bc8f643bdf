// Talks on USART3 as nanoCLR does. It announces each start, and holds its text back until it has been pinged. The text
// is what a test has put at SCRIPT, a line in each packet. The line "!" resets the chip, once, and the line "~" starts
// again without a reset. The script goes on after either.
#include <stdbool.h>
#include <stdint.h>

#define REG(address) (*(volatile uint32_t *)(address))
#define RCC_CSR REG(0x40023874)
#define RCC_APB1ENR REG(0x40023840)
#define USART3_SR REG(0x40004800)
#define USART3_DR REG(0x40004804)
#define USART3_BRR REG(0x40004808)
#define USART3_CR1 REG(0x4000480C)
#define NVIC_ISER1 REG(0xE000E104)
#define SCB_AIRCR REG(0xE000ED0C)
#define SCRIPT ((const char *)0x08004000)

#define SFTRSTF (1u << 28)
#define TXE (1u << 7)
#define TC (1u << 6)
#define UE_RXNEIE_TE_RE ((1u << 13) | (1u << 5) | (1u << 3) | (1u << 2))

#define PING 0u
#define MESSAGE 1u
#define REBOOT 7u
#define UNASKED 0x2001u
#define ANSWER 0x8003u
#define HEADER 32u

static volatile bool pinged, told_to_restart;

static void send(const void *bytes, uint32_t count)
{
    for (const uint8_t *next = bytes; count != 0; count--)
    {
        while ((USART3_SR & TXE) == 0)
        {
        }
        USART3_DR = *next++;
    }
}

static void send_packet(uint32_t command, uint32_t flags, const void *payload, uint32_t size)
{
    const uint32_t fields[] = {0, 0, command, 0, flags, size};
    send("NFPKTV1", 8);
    send(fields, sizeof fields);
    send(payload, size);
}

void interrupt(void)
{
    static uint8_t packet[HEADER + 256];
    static uint32_t length;
    const uint8_t value = (uint8_t)USART3_DR;
    packet[length] = value;
    length = length >= 8 || value == "NFPKTV1"[length] ? length + 1 : 0;
    if (length >= HEADER && length == HEADER + packet[28])
    {
        pinged |= packet[16] == PING;
        told_to_restart |= packet[16] == REBOOT;
        length = 0;
    }
}

static const char *end_of(const char *line)
{
    while (*line++ != '\n')
    {
    }
    return line;
}

int main(void)
{
    static const uint32_t answer[] = {0x00010000, 0};
    RCC_APB1ENR |= 1u << 18;
    USART3_BRR = 16000000 / 115200;
    USART3_CR1 = UE_RXNEIE_TE_RE;
    NVIC_ISER1 = 1u << (39 - 32);

    const char *line = SCRIPT;
    for (bool skipping = (RCC_CSR & SFTRSTF) != 0; skipping; line = end_of(line))
    {
        skipping = *line != '!';
    }

    send_packet(PING, UNASKED, 0, 0);
    for (;;)
    {
        if (told_to_restart)
        {
            told_to_restart = pinged = false;
            line = SCRIPT;
            send_packet(REBOOT, ANSWER, 0, 0);
            send_packet(PING, UNASKED, 0, 0);
        }

        if (pinged)
        {
            pinged = false;
            send_packet(PING, ANSWER, answer, sizeof answer);
            for (; *line != (char)0xFF && *line != '!' && *line != '~'; line = end_of(line))
            {
                send_packet(MESSAGE, UNASKED, line, (uint32_t)(end_of(line) - line));
            }

            if (*line == '~')
            {
                line = end_of(line);
                send_packet(PING, UNASKED, 0, 0);
            }

            while (*line == '!')
            {
                SCB_AIRCR = (USART3_SR & TC) != 0 ? 0x05FA0004 : 0;
            }
        }

        __asm volatile("wfi");
    }
}
