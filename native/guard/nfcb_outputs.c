// The safe outputs (RM0090, section 8): which they are, and what the application had made of them before a hold.
//
// nfcb_hold.S holds them. The code here reads that back, and gives them to the application again. Only a reset of the
// port ends a lock, so that is done with interrupts masked, and every other pin of the port is set up again at once.
#include "nfcb_guard.h"

#define RCC_AHB1RSTR NFCB_WORD(0x40023810u)
#define LCKK (1u << 16)
#define ALL_PINS 0xFFFFu
#define MODE_INPUT 0u
#define MODE_OUTPUT 1u
#define PULL_UP 1u
#define PULL_DOWN 2u

typedef volatile struct
{
    uint32_t moder, otyper, ospeedr, pupdr, idr, odr, bsrr, lckr, afrl, afrh;
} gpio_port;

// What the guard keeps for a port. A hold does not depend on it, so damage can only spoil what is given back.
typedef struct
{
    uint32_t moder, pupdr; // the application's settings of the pins that are held or suspended
    uint16_t owned;        // the pins of the latest supervisor
    uint16_t held;
    uint16_t suspended;
    uint16_t application_locks; // while any pin is held: those that the application had locked
} port_notes;

// For each port, the BSRR word that makes its outputs safe. RAM may be what fails, so three copies vote.
__attribute__((used)) volatile uint32_t nfcb_safe_levels[3][NFCB_GPIO_PORTS];

// Invariant: once the guard has been armed, this is seal_of_levels(). It shows damage that the vote cannot mend.
__attribute__((used)) volatile uint32_t nfcb_safe_levels_seal;

// The number of the pulsed enable's pin, or NFCB_NO_PIN.
__attribute__((used)) nfcb_sealed nfcb_pulsed_pin;

static port_notes notes[NFCB_GPIO_PORTS];

void nfcb_hold_by_vote(void);

static inline __attribute__((always_inline)) gpio_port *port_at(uint32_t index)
{
    return (gpio_port *)(NFCB_GPIO_A + NFCB_GPIO_STRIDE * index);
}

static uint32_t levels_of(uint32_t index)
{
    const uint32_t a = nfcb_safe_levels[0][index], b = nfcb_safe_levels[1][index], c = nfcb_safe_levels[2][index];
    return (a & b) | (a & c) | (b & c);
}

static uint32_t seal_of_levels(void)
{
    uint32_t levels[NFCB_GPIO_PORTS];
    for (uint32_t index = 0; index < NFCB_GPIO_PORTS; index++)
    {
        levels[index] = levels_of(index);
    }

    return nfcb_seal(levels, NFCB_GPIO_PORTS);
}

static void set_levels(uint32_t index, uint32_t levels)
{
    nfcb_safe_levels[0][index] = levels;
    nfcb_safe_levels[1][index] = levels;
    nfcb_safe_levels[2][index] = levels;
}

static uint32_t pins_in(uint32_t levels)
{
    return (levels | (levels >> 16)) & ALL_PINS;
}

static uint32_t levels_of_pins(uint32_t index, uint32_t pins)
{
    return levels_of(index) & (pins | (pins << 16));
}

// Moves each pin's bit to the bottom of its two-bit field.
static uint32_t spread(uint32_t pins)
{
    pins = ((pins & 0xFF00u) << 8) | (pins & 0xFFu);
    pins = (pins | (pins << 4)) & 0x0F0F0F0Fu;
    pins = (pins | (pins << 2)) & 0x33333333u;
    return (pins | (pins << 1)) & 0x55555555u;
}

static uint32_t fields_of(uint32_t pins)
{
    return spread(pins) * 3;
}

static uint32_t pulls_for(uint32_t levels)
{
    return spread(levels) * PULL_UP | spread(levels >> 16) * PULL_DOWN;
}

static inline __attribute__((always_inline)) uint32_t merge(uint32_t word, uint32_t bits, uint32_t from)
{
    return (word & ~bits) | (from & bits);
}

static uint32_t locked_pins(gpio_port *port)
{
    const uint32_t lckr = port->lckr;
    return (lckr & LCKK) ? lckr & ALL_PINS : 0;
}

static void start_clock(uint32_t index)
{
    nfcb_modify((uint32_t)&RCC_AHB1ENR, 0, 1u << index);
    (void)RCC_AHB1ENR;
}

// Ends the port's lock. The two-bit `fields` of MODER and PUPDR take the settings in the port's notes, and all else
// stays as it was. The pins float for a few dozen cycles, until MODER is written. The caller masks interrupts.
static void unlock(uint32_t index, uint32_t fields)
{
    gpio_port *port = port_at(index);
    const uint32_t moder = merge(port->moder, fields, notes[index].moder);
    const uint32_t pupdr = merge(port->pupdr, fields, notes[index].pupdr);
    const uint32_t odr = port->odr, otyper = port->otyper, ospeedr = port->ospeedr, afrl = port->afrl,
                   afrh = port->afrh;
    const uint32_t resets = RCC_AHB1RSTR;
    RCC_AHB1RSTR = resets | (1u << index);
    RCC_AHB1RSTR = resets;
    (void)RCC_AHB1RSTR;
    port->odr = odr;
    port->otyper = otyper;
    port->ospeedr = ospeedr;
    port->afrl = afrl;
    port->afrh = afrh;
    port->moder = moder;
    port->pupdr = pupdr;
}

static void lock(gpio_port *port, uint32_t pins)
{
    if (pins != 0)
    {
        port->lckr = LCKK | pins;
        // cppcheck-suppress redundantAssignment ; the three writes are the lock's key
        port->lckr = pins;
        // cppcheck-suppress redundantAssignment
        port->lckr = LCKK | pins;
        (void)port->lckr;
    }
}

// Notes the application's settings of those of these pins that are still the application's. The caller masks
// interrupts.
static void remember(uint32_t index, uint32_t pins)
{
    port_notes *note = &notes[index];
    const uint32_t fields = fields_of(pins & ~note->held & ~note->suspended);
    note->moder = merge(note->moder, fields, port_at(index)->moder);
    note->pupdr = merge(note->pupdr, fields, port_at(index)->pupdr);
}

static void prepare_hold(uint32_t index, uint32_t pins)
{
    start_clock(index);
    port_notes *note = &notes[index];
    const uint32_t primask = nfcb_mask_interrupts();
    remember(index, pins);
    if (note->held == 0)
    {
        note->application_locks = locked_pins(port_at(index));
    }

    note->held = pins;
    note->suspended = 0;
    nfcb_restore_interrupts(primask);
}

// Whether the port's safe outputs are inputs, and none is pulled away from its safe level.
static bool is_off(uint32_t index)
{
    const uint32_t levels = levels_of(index);
    const uint32_t fields = fields_of(pins_in(levels));
    return (port_at(index)->moder & fields) == 0 && (port_at(index)->pupdr & fields & ~pulls_for(levels)) == 0;
}

static bool is_held(uint32_t index)
{
    const uint32_t levels = levels_of(index);
    if (levels == 0)
    {
        return true;
    }

    gpio_port *port = port_at(index);
    const uint32_t pins = pins_in(levels);
    const uint32_t fields = fields_of(pins);
    return (port->moder & fields) == 0 && (port->pupdr & fields) == pulls_for(levels) &&
           (pins & ~locked_pins(port)) == 0;
}

bool nfcb_outputs_are_held(void)
{
    for (uint32_t index = 0; index < NFCB_GPIO_PORTS; index++)
    {
        if (!is_held(index))
        {
            return false;
        }
    }

    return true;
}

// A port locks only once. So a lock that is in the way must end, and the next takes in the application's pins too.
static bool hold_again(uint32_t index)
{
    const uint32_t primask = nfcb_mask_interrupts();
    unlock(index, 0);
    port_at(index)->lckr = notes[index].application_locks;
    nfcb_restore_interrupts(primask);
    nfcb_hold_by_vote();
    return is_off(index);
}

bool nfcb_outputs_hold(void)
{
    for (uint32_t index = 0; index < NFCB_GPIO_PORTS; index++)
    {
        const uint32_t levels = levels_of(index);
        if (levels != 0)
        {
            prepare_hold(index, pins_in(levels));
        }
    }

    nfcb_hold_by_vote();

    bool are_off = true;
    for (uint32_t index = 0; index < NFCB_GPIO_PORTS; index++)
    {
        if (!is_held(index) && !hold_again(index))
        {
            are_off = false;
        }
    }

    return are_off;
}

static uint32_t pulsed_pin(void)
{
    return nfcb_get(&nfcb_pulsed_pin, NFCB_SITE_GUARD_PULSED_PIN);
}

// Those of these pins that the application had given a mode.
static uint32_t pins_in_mode(uint32_t index, uint32_t pins, uint32_t mode)
{
    uint32_t found = 0;
    for (uint32_t bit = 0; bit < 16; bit++)
    {
        if (((notes[index].moder >> (2 * bit)) & 3) == mode)
        {
            found |= 1u << bit;
        }
    }

    return pins & found;
}

static void release_port(uint32_t index, uint32_t pins)
{
    gpio_port *port = port_at(index);
    port_notes *note = &notes[index];
    if (pulsed_pin() / 16 == index)
    {
        const uint32_t shift = 2 * (pulsed_pin() % 16);
        note->moder = merge(note->moder, 3u << shift, MODE_OUTPUT << shift);
    }

    const uint32_t levels = levels_of(index);
    const uint32_t fields = fields_of(pins);

    // A pin that the application has not opened yet keeps its safe pull. And an output that is safe when low must be
    // able to drive high, since nothing may pull it up.
    note->pupdr = merge(note->pupdr, fields_of(pins_in_mode(index, pins, MODE_INPUT)), pulls_for(levels));
    const uint32_t push_pull = pins_in_mode(index, pins, MODE_OUTPUT) & (levels >> 16);
    const uint32_t primask = nfcb_mask_interrupts();
    port->bsrr = levels;
    unlock(index, fields);
    port->otyper &= ~push_pull;
    note->held &= ~pins;
    lock(port, note->application_locks | note->held);
    nfcb_restore_interrupts(primask);
}

void nfcb_outputs_release(void)
{
    for (uint32_t index = 0; index < NFCB_GPIO_PORTS; index++)
    {
        const uint32_t pins = notes[index].owned & notes[index].held;
        if (pins != 0)
        {
            release_port(index, pins);
        }
    }
}

void nfcb_outputs_suspend(void)
{
    for (uint32_t index = 0; index < NFCB_GPIO_PORTS; index++)
    {
        const uint32_t pins = pins_in(levels_of(index)) & ~notes[index].held;
        if (pins != 0)
        {
            gpio_port *port = port_at(index);
            remember(index, pins);
            notes[index].suspended = pins;
            port->pupdr = merge(port->pupdr, fields_of(pins), pulls_for(levels_of(index)));
            port->moder &= ~fields_of(pins);
        }
    }
}

void nfcb_outputs_resume(void)
{
    for (uint32_t index = 0; index < NFCB_GPIO_PORTS; index++)
    {
        port_notes *note = &notes[index];
        if (note->suspended != 0)
        {
            gpio_port *port = port_at(index);
            port->moder = merge(port->moder, fields_of(note->suspended), note->moder);
            port->pupdr = merge(port->pupdr, fields_of(note->suspended), note->pupdr);
            note->suspended = 0;
        }
    }
}

void nfcb_outputs_forget(void)
{
    for (uint32_t index = 0; index < NFCB_GPIO_PORTS; index++)
    {
        if (notes[index].held != 0)
        {
            const uint32_t primask = nfcb_mask_interrupts();
            port_at(index)->bsrr = levels_of(index);
            unlock(index, 0);
            lock(port_at(index), notes[index].application_locks);
            nfcb_restore_interrupts(primask);
        }

        notes[index].held = 0;
        set_levels(index, 0);
    }

    nfcb_outputs_disown();
}

void nfcb_outputs_disown(void)
{
    for (uint32_t index = 0; index < NFCB_GPIO_PORTS; index++)
    {
        notes[index].owned = 0;
    }

    nfcb_set(&nfcb_pulsed_pin, NFCB_NO_PIN);
    nfcb_safe_levels_seal = seal_of_levels();
}

// A whole word, so that one stuck bit of a register cannot hide it.
uint32_t nfcb_outputs_damage(void)
{
    return nfcb_safe_levels_seal ^ seal_of_levels();
}

void nfcb_outputs_pulse(void)
{
    const uint32_t pin = nfcb_get(&nfcb_pulsed_pin, NFCB_SITE_GUARD_PULSED_PIN_IN_TICK);
    if (pin != NFCB_NO_PIN)
    {
        gpio_port *port = port_at(pin / 16);
        const uint32_t bit = 1u << (pin % 16);
        port->bsrr = (port->odr & bit) ? bit << 16 : bit;
    }
}

void nfcb_add_safe_output(uint32_t pin, uint32_t high)
{
    const uint32_t index = pin / 16;
    const uint32_t bit = 1u << (pin % 16);
    if (index < NFCB_GPIO_PORTS)
    {
        set_levels(index, merge(levels_of(index), bit | (bit << 16), high ? bit : bit << 16));
        notes[index].owned |= bit;
        nfcb_safe_levels_seal = seal_of_levels();
    }
}

uint32_t nfcb_add_pulsed_enable(uint32_t pin)
{
    nfcb_set(&nfcb_pulsed_pin, pin / 16 < NFCB_GPIO_PORTS ? pin : NFCB_NO_PIN);
    return pulsed_pin();
}

uint32_t nfcb_query_port(uint32_t port, uint32_t what)
{
    if (port >= NFCB_GPIO_PORTS)
    {
        return 0;
    }

    const port_notes *note = &notes[port];
    switch (what)
    {
    case NFCB_PORT_OWNED_LEVELS:
        return levels_of_pins(port, note->owned);
    case NFCB_PORT_HELD_LEVELS:
        return levels_of_pins(port, note->held);
    default:
        return note->held != 0 ? note->application_locks : locked_pins(port_at(port));
    }
}
