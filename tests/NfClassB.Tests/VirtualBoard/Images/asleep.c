// Firmware that does nothing but sleep.

int main(void)
{
    for (;;)
    {
        __asm volatile("wfi");
    }
}
