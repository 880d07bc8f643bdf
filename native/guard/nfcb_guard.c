// The guard's states. The outputs are the application's in `running` alone, and held in every other.
//
//   off --arm--> armed --start--> testing --release--> running        Any but off --latch--> latched.
//                                         <---hold----                Any --disarm--> off.  Latched --arm--> armed.
//
// From `testing` on, the window watchdog's interrupt gives a tick about every 10 ms. It has the highest priority, which
// the RTOS never masks. If it cannot run, the window watchdog resets the chip. A debugger or an erase can pause
// `testing` and `running`: the outputs are then off, and time stands still.
#include "nfcb_guard.h"

// Invariant: any other value counts as latched, so a corrupted state ends safe.
#define OFF 0u
#define ARMED 0x0FF0A55Au
#define TESTING 0x3C3CF00Fu
#define RUNNING 0x33CC6996u
#define LATCHED 0x6996F00Fu

// Invariant: any other value counts as no pause, so a corrupted one cannot stop the deadlines.
#define PAUSED 0x55AAC33Cu

static volatile uint32_t state, pause;

// The window watchdog's counts in one tick.
static nfcb_sealed tick_counts;

static void use_vectors(const uint32_t *table)
{
    SCB_VTOR = (uint32_t)table;
    __asm volatile("dsb\n\tisb" : : : "memory");
}

static bool has_vectors(void)
{
    return SCB_VTOR == (uint32_t)nfcb_guard_vectors;
}

static bool is_armed(void)
{
    return state != OFF && has_vectors();
}

static inline __attribute__((always_inline)) bool has_deadlines(void)
{
    const uint32_t now = state;
    return now == RUNNING || now == TESTING;
}

// The time base stands still in a pause, so that nothing is late after it.
static void begin_pause(void)
{
    const uint32_t primask = nfcb_mask_interrupts();
    if (has_deadlines() && pause != PAUSED)
    {
        nfcb_outputs_suspend();
        TIM5_CR1 &= ~TIM_CR1_CEN;
        pause = PAUSED;
    }

    nfcb_restore_interrupts(primask);
}

static void end_pause(void)
{
    const uint32_t primask = nfcb_mask_interrupts();
    if (pause == PAUSED)
    {
        TIM5_CR1 |= TIM_CR1_CEN;
        pause = 0;
        nfcb_deadlines_note_pause();
        if (state == RUNNING)
        {
            nfcb_outputs_resume();
        }
    }

    nfcb_restore_interrupts(primask);
}

static inline __attribute__((always_inline)) void follow_debugger(void)
{
    if (nfcb_platform_is_paused())
    {
        begin_pause();
    }
    else if (pause == PAUSED)
    {
        end_pause();
    }
}

static bool core_is_sound(void)
{
    nfcb_report ignored;
    return nfcb_test_registers(0, &ignored) == NFCB_SIGNATURE_REGISTERS;
}

void nfcb_hold_outputs(void)
{
    const uint32_t primask = nfcb_mask_interrupts();
    state = state == RUNNING ? TESTING : state;
    nfcb_restore_interrupts(primask);

    // A core with a bad register could lock a pin at the wrong level, so its test writes the safe levels instead. And
    // one that runs wild can come here while RAM names any pins and levels at all. The next tick resets either.
    if (core_is_sound() && nfcb_outputs_damage() == 0)
    {
        nfcb_outputs_hold();
    }
}

void nfcb_latch_outputs(void)
{
    // The state comes first, so that no tick can end a pause and take the outputs up again.
    if (state != OFF)
    {
        state = LATCHED;
    }

    nfcb_hold_outputs();
    nfcb_deadlines_cancel_reset();
}

void nfcb_trip(uint32_t module, const nfcb_report *report)
{
    if (is_armed())
    {
        nfcb_latch_outputs();
        nfcb_record_fault(module, report);
    }
}

void nfcb_trip_and_reset(uint32_t module, const nfcb_report *report)
{
    nfcb_latch_outputs();
    nfcb_record_fault(module, report);
    nfcb_reset_by_watchdog();
}

void nfcb_trip_on_damage(uint32_t site)
{
    nfcb_report report;
    nfcb_report_damage(&report, site);
    nfcb_trip_and_reset(NFCB_MODULE_WATCHDOG, &report);
}

static void switch_off(void)
{
    nfcb_watchdog_disable();
    end_pause();
    use_vectors(_vectors);
    nfcb_mark_watched(false);
    state = OFF;
}

uint32_t nfcb_arm_guard(void)
{
    if (state == ARMED || has_deadlines())
    {
        return 0;
    }

    if (is_armed())
    {
        switch_off();
    }

    nfcb_platform_attach();
    nfcb_outputs_disown();
    nfcb_evidence_forget();
    nfcb_retry_after(NFCB_NO_RETRY);
    state = ARMED;
    use_vectors(nfcb_guard_vectors);
    return NFCB_SIGNATURE_GUARD;
}

void nfcb_disarm_guard(void)
{
    if (is_armed())
    {
        // Without the tick, only the lock holds an output. So the tick stays until that is in place.
        nfcb_latch_outputs();
        if (nfcb_outputs_are_held())
        {
            switch_off();
        }
    }
}

void nfcb_start_watchdog(uint32_t ticks, uint32_t counts, uint32_t tick_us, uint32_t backstop_ms)
{
    if (state == ARMED)
    {
        nfcb_deadlines_start(ticks, tick_us);
        nfcb_set(&tick_counts, counts);
        state = TESTING;
        nfcb_mark_watched(true);
        nfcb_watchdog_enable(counts, backstop_ms);
    }
}

void nfcb_plan_retry(uint32_t ticks, uint32_t counts, uint32_t backstop_ms)
{
    if (state == LATCHED)
    {
        nfcb_retry_after(ticks);
        if (!nfcb_watchdog_is_enabled())
        {
            nfcb_set(&tick_counts, counts);
            nfcb_watchdog_enable(counts, backstop_ms);
        }
    }
}

uint32_t nfcb_release_outputs(uint32_t token, uint32_t memory_ticks)
{
    end_pause();
    if (state != TESTING || !nfcb_watchdog_is_enabled())
    {
        return 0;
    }

    if (nfcb_evidence_has_begun())
    {
        nfcb_deadlines_note_pause();
    }
    else if (!nfcb_evidence_begin(memory_ticks))
    {
        return 0;
    }

    nfcb_outputs_release();

    // A tick may have tripped meanwhile, and held only the ports that had been released by then.
    const uint32_t primask = nfcb_mask_interrupts();
    const bool tripped = state != TESTING;
    state = tripped ? LATCHED : RUNNING;
    nfcb_restore_interrupts(primask);
    if (tripped)
    {
        nfcb_hold_outputs();
        return 0;
    }

    return token ^ NFCB_SIGNATURE_GUARD;
}

uint32_t nfcb_since_pause(void)
{
    if (!has_deadlines())
    {
        return NFCB_NO_PAUSE;
    }

    const bool has_taken_outputs_back = state == TESTING && nfcb_evidence_has_begun();
    return pause == PAUSED || has_taken_outputs_back ? 0 : nfcb_deadlines_since_pause();
}

uint32_t nfcb_begin_step(void)
{
    end_pause();
    return nfcb_deadlines_begin_step();
}

uint32_t nfcb_feed_watchdog(uint32_t token, uint32_t ticks, uint32_t turn)
{
    nfcb_platform_keep_turn(turn);
    end_pause();
    if (!has_deadlines() || !nfcb_watchdog_is_enabled())
    {
        return 0;
    }

    nfcb_deadlines_feed(ticks);
    return (token + ticks) ^ NFCB_SIGNATURE_WATCHDOG;
}

void nfcb_await_beat(uint32_t deadline)
{
    if (has_deadlines())
    {
        nfcb_deadlines_await_beat(deadline);
    }
}

uint32_t nfcb_check_guard(uint32_t token, nfcb_report *report)
{
    if (nfcb_outputs_damage() != 0)
    {
        nfcb_report_damage(report, NFCB_SITE_GUARD_OUTPUTS_IN_CHECK);
        return 0;
    }

    const bool is_sound =
        nfcb_is_unchanged(&SCB_VTOR, UINT32_MAX, (uint32_t)nfcb_guard_vectors, report) && nfcb_watchdog_check(report);
    return is_sound ? token ^ NFCB_SIGNATURE_GUARD : 0;
}

static void use_other_backstop(void)
{
    static const nfcb_report watchdog_stopped = {NFCB_REASON_WATCHDOG_STOPPED, 0, 0, 0};
    if (!nfcb_watchdog_swap_backstop())
    {
        nfcb_trip(NFCB_MODULE_WATCHDOG, &watchdog_stopped);
    }
}

bool nfcb_begin_stall(void)
{
    const bool watching = is_armed() && nfcb_watchdog_is_enabled();
    if (watching)
    {
        // Frozen first, or a tick could end the pause again. The outputs are safe during the waits for the backstop.
        nfcb_watchdog_freeze(true);
        begin_pause();
        use_other_backstop();
    }

    return watching;
}

void nfcb_end_stall(void)
{
    use_other_backstop();
    follow_debugger();
    nfcb_watchdog_freeze(false);
}

// The next application starts as it would after a reset, with pins that it can configure.
void nfcb_end_application(void)
{
    if (is_armed())
    {
        nfcb_latch_outputs();
        switch_off();
    }

    nfcb_outputs_forget();
}

// The application's fault goes with it.
void nfcb_replace_application(void)
{
    nfcb_disarm_guard();
    nfcb_erase_record();
}

// Latched or paused, no deadline runs out. A reset lets go of every pin, and is the answer to anything that is amiss.
static void watch_over_outputs(void)
{
    // The core comes first, since a bad register can make anything else look damaged.
    if (!core_is_sound())
    {
        nfcb_reset_by_watchdog();
    }

    if (nfcb_outputs_damage() != 0)
    {
        nfcb_report report;
        nfcb_report_damage(&report, NFCB_SITE_GUARD_OUTPUTS);
        nfcb_record_fault(NFCB_MODULE_WATCHDOG, &report);
        nfcb_reset_by_watchdog();
    }

    if (!has_deadlines() && !nfcb_outputs_are_held() && !nfcb_outputs_hold())
    {
        nfcb_reset_by_watchdog();
    }
}

// Only assembly refers to the two handlers, which link-time optimisation does not see.
__attribute__((used)) void nfcb_guard_tick(void)
{
    nfcb_watchdog_acknowledge();
    follow_debugger();
    if (has_deadlines() && pause != PAUSED)
    {
        nfcb_deadlines_tick();
        if (state == RUNNING)
        {
            nfcb_outputs_pulse();
        }
    }
    else
    {
        watch_over_outputs();
        nfcb_retry_tick();
        nfcb_deadlines_spend_reprieve();
    }

    nfcb_watchdog_refresh(nfcb_get(&tick_counts, NFCB_SITE_GUARD_TICK_COUNTS));
}

__attribute__((used)) void nfcb_guard_core_fault(uint32_t pc, uint32_t cfsr)
{
    const nfcb_report report = {NFCB_REASON_HARD_FAULT, pc, 0, cfsr};
    nfcb_trip_and_reset(NFCB_MODULE_CPU_FAULT, &report);
}
