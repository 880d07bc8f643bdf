// Does what a test has put at STEPS, and then sleeps. A step is two words: an address whose two low bits say what to
// do, and a value.
#include <stdint.h>

#define REG(address) (*(volatile uint32_t *)(address))
#define STEPS 0x08004000

// Store the value; read until the word is not zero, with as many idle turns between as the value says; call a kernel.
#define STORE 0u
#define WAIT 2u
#define CALL 1u

static void idle(uint32_t turns)
{
    for (volatile uint32_t turn = 0; turn < turns; turn++)
    {
    }
}

int main(void)
{
    static uint32_t report[4];
    for (uint32_t step = STEPS; REG(step) != 0xFFFFFFFFu; step += 8)
    {
        const uint32_t address = REG(step), value = REG(step + 4), action = address & 3u;
        if (action == STORE)
        {
            REG(address) = value;
        }
        else if (action == CALL)
        {
            ((uint32_t(*)(uint32_t, uint32_t *))address)(value, report);
        }

        while (action == WAIT && REG(address & ~3u) == 0)
        {
            idle(value);
        }

        // Long enough for a UART to send a byte.
        idle(50);
    }

    for (;;)
    {
        __asm volatile("wfi");
    }
}
