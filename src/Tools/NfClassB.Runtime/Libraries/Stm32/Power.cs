namespace NfClassB.Runtime.Libraries.Stm32;

internal static class Power
{
    private const uint PwrCsr = ChipAccess.PwrCr + 4, EWUP = 1 << 8;

    public enum WakeupPin
    {
        Pin1 = 1,
        Pin2,
        Pin3,
    }

    public enum WakeupReasonType
    {
        Undetermined,
        FromStandby,
        FromPin,
    }

    /// <summary>The firmware never finds out.</summary>
    public static WakeupReasonType WakeupReason => WakeupReasonType.Undetermined;

    public static void EnableWakeupPin(WakeupPin pin = WakeupPin.Pin1)
    {
        DisableWakeupPin(pin);
        Boot.Current.Chip.Modify(PwrCsr, 0, BitOf(pin));
    }

    public static void DisableWakeupPin(WakeupPin pin = WakeupPin.Pin1) => Boot.Enter().Chip.Modify(PwrCsr, BitOf(pin), 0);

    /// <summary>Only a reset follows. As on the firmware, that comes at once if the wake-up pin was high when it was enabled.</summary>
    public static void EnterStandbyMode()
    {
        Boot.Enter().Chip.EnterStandby();
        Boot.Settle();
    }

    private static uint BitOf(WakeupPin pin) =>
        pin == WakeupPin.Pin1 ? EWUP : throw new ArgumentException("The chip has one wake-up pin, PA0.");
}

internal static class RTC
{
    public static void SetAlarm(DateTime time) => Calendar.SetAlarm(Boot.Enter().Chip, time);

    public static DateTime GetAlarm() => Calendar.Alarm(Boot.Enter().Chip);
}
