using NfClassB.Images;
using NfClassB.VirtualBoard.Faults;

namespace NfClassB.Campaign;

/// <summary>The trials of what the guard itself depends on: clocks, pins, registers and its variables.</summary>
internal sealed class GuardPlan(Terrain terrain, CampaignSettings settings)
{
    // The hosted trials of each kind in the default campaign, and the moments at which the full one stops a clock or sticks a pin.
    private const int Sample = 8, Moments = 50;

    // The same where a trial takes seconds: on firmware, and with an oscillator for which each boot waits in vain.
    private const int SlowSample = 1, SlowMoments = 5;

    private const uint ScbVtor = 0xE000ED08, NvicIser0 = 0xE000E100, NvicIpr0 = 0xE000E400;
    private const uint RccCr = 0x40023800, RccPllcfgr = 0x40023804, RccCfgr = 0x40023808, RccAhb1Rstr = 0x40023810;
    private const uint RccApb1Rstr = 0x40023820, RccAhb1Enr = 0x40023830, RccApb1Enr = 0x40023840, RccAhb1Lpenr = 0x40023850;
    private const uint RccApb1Lpenr = 0x40023860, RccBdcr = 0x40023870, RccCsr = 0x40023874, RccDckcfgr = 0x4002388C;
    private const uint Tim5 = 0x40000C00, Wwdg = 0x40002C00, Iwdg = 0x40003000, Pwr = 0x40007000, GpioA = 0x40020000;
    private const uint RtcBkp14R = 0x40002888, RecordBytes = 6 * 4, PeripheralBytes = 0x400, GpioLckr = 0x1C;

    // Time for the boot that follows a watchdog's reset.
    private static readonly TimeSpan HostedBoot = TimeSpan.FromSeconds(0.5), FirmwareBoot = TimeSpan.FromSeconds(4);

    // Dice of its own, so that these trials leave the others of a seed as they were released.
    private readonly Dice _dice = new(~settings.Seed);

    /// <summary>What gets no trial on this appliance, and why.</summary>
    public static IEnumerable<string> Gaps(Terrain terrain)
    {
        if (terrain.Guard is null)
        {
            yield return "stopped clocks, stuck pins and upsets, because the firmware has no guard or that of release 0.1.0.";
        }
        else if (terrain.Output is null)
        {
            yield return "a stopped system clock, stuck pins and upsets of the output's port, because --output names no pin.";
        }
        else if (terrain.Guard.Enable is null)
        {
            yield return $"a stopped system clock and {terrain.Output.Value.Pin} stuck {Testing.Words.Of(OnLevel(terrain))}, "
                + "because the firmware has no pulsed enable.";
        }
    }

    public IEnumerable<Trial> Draw() => terrain.Guard is Guard guard ? [.. Clocks(guard), .. Pins(guard), .. Upsets(guard)] : [];

    private static bool OnLevel(Terrain terrain) => terrain.Output is not { ActiveLow: true };

    private static IEnumerable<BitUpset> UpsetsOf(uint address, uint bits) =>
        Enumerable.Range(0, 32).Where(bit => ((bits >> bit) & 1) != 0).Select(bit => new BitUpset(address, bit));

    private static IEnumerable<BitUpset> BitsOf(params IEnumerable<uint> registers) =>
        registers.SelectMany(address => UpsetsOf(address, BitUpset.RegisterBits.GetValueOrDefault(address)));

    private static IEnumerable<uint> Words(uint start, long bytes) =>
        Enumerable.Range(0, (int)bytes / 4).Select(index => start + (4 * (uint)index));

    private IEnumerable<Trial> Clocks(Guard guard)
    {
        (string Kind, FaultSpec Fault, bool Applies)[] stops =
        [
            ("the system clock stops", new ClockStop(), terrain.Output is not null && guard.Enable is not null),
            ("LSI stops", new OscillatorStop(IsCrystal: false), true),
            ("LSE stops", new OscillatorStop(IsCrystal: true), terrain.Board.LseHz != 0),
        ];
        return stops.Where(stop => stop.Applies).SelectMany(stop =>
            AtMoments(stop.Fault).Select(fault => new Trial(FaultClass.StoppedClocks, stop.Kind, [fault with { At = Moment() }])));
    }

    private IEnumerable<Trial> Pins(Guard guard)
    {
        bool on = OnLevel(terrain);
        (string Kind, Pin? Pin, bool Level)[] pins =
        [
            ($"the relay's pin stuck {Testing.Words.Of(on)}", guard.Enable is null ? null : terrain.Output?.Pin, on),
            ($"the relay's pin stuck {Testing.Words.Of(!on)}", terrain.Output?.Pin, !on),
            ("the pulsed enable stuck high", guard.Enable, true),
            ("the pulsed enable stuck low", guard.Enable, false),
        ];
        return pins.Where(pin => pin.Pin is not null && terrain.Output is not null).SelectMany(pin =>
            AtMoments(new StuckPin(pin.Pin!.Value, pin.Level)).Select(fault => Followed(FaultClass.StuckPins, pin.Kind, fault, AnyTrip)));
    }

    private IEnumerable<Trial> Upsets(Guard guard)
    {
        BitUpset[] port = [], portLock = [], portClock = [];
        if (terrain.Output?.Pin is Pin relay)
        {
            uint start = GpioA + (PeripheralBytes * (uint)relay.Port);
            port = [.. BitsOf(Words(start, PeripheralBytes).Except([start + GpioLckr]))];
            portLock = [.. BitsOf(start + GpioLckr)];
            portClock = [new(RccAhb1Enr, relay.Port), new(RccAhb1Rstr, relay.Port)];
        }

        // Each has a real fault to follow it, which needs what the upset may have disarmed.
        (string Kind, IEnumerable<BitUpset> Bits, Func<FaultSpec> Witness)[] inOperation =
        [
            ("SCB.VTOR", BitsOf(ScbVtor), AnyTrip),
            ("NVIC", BitsOf(NvicIser0, NvicIpr0), () => new Hang()),
            ("WWDG", BitsOf(Words(Wwdg, PeripheralBytes)), () => new Hang()),
            ("IWDG", BitsOf(Words(Iwdg, PeripheralBytes)), () => new ClockStop()),
            ("RCC's enables and resets",
                BitsOf(RccAhb1Rstr, RccApb1Rstr, RccAhb1Enr, RccApb1Enr, RccAhb1Lpenr, RccApb1Lpenr), () => new Hang()),
            ("RCC's clocks", BitsOf(RccCr, RccPllcfgr, RccCfgr, RccBdcr, RccDckcfgr), () => new Hang()),
            ("RCC.CSR", BitsOf(RccCsr), () => new ClockStop()),
            ("TIM5", BitsOf(Words(Tim5, PeripheralBytes)), new SoftwareFaults(terrain, _dice).Drift),
            ("the relay's port", [.. port, .. portLock], AnyTrip),
            ("PWR and the record", BitsOf([.. Words(Pwr, PeripheralBytes), .. Words(RtcBkp14R, RecordBytes)]), AnyTrip),
            ("the guard's RAM",
                guard.Ram.SelectMany(range => Words(range.Start, range.Size)).SelectMany(word => UpsetsOf(word, uint.MaxValue)), AnyTrip),
        ];
        (string Kind, BitUpset[] Bits)[] inLockOut =
            [("the port, in a lock-out", port), ("its lock, in a lock-out", portLock), ("its clock, in a lock-out", portClock)];
        return
        [
            .. inOperation.SelectMany(kind =>
                Some(kind.Bits).Select(upset => Followed(FaultClass.Upsets, kind.Kind, upset, kind.Witness))),
            .. inLockOut.SelectMany(kind => Some(kind.Bits).Select(upset => InLockOut(kind.Kind, upset))),
        ];
    }

    private Trial Followed(FaultClass faultClass, string kind, FaultSpec fault, Func<FaultSpec> witness)
    {
        TimeSpan at = Moment();
        return new(faultClass, kind, [fault with { At = at }, witness() with { At = at + terrain.SafetyTime }]);
    }

    private Trial InLockOut(string kind, BitUpset upset)
    {
        TimeSpan at = Moment(), lockedOut = at + terrain.SafetyTime + (terrain.IsFirmware ? FirmwareBoot : HostedBoot);
        return new(FaultClass.Upsets, kind, [new Hang { At = at }, upset with { At = lockedOut }]);
    }

    /// <summary>One of the two ways to the safe state: the tick's expiry with its reset, or a failed test with its hold.</summary>
    private FaultSpec AnyTrip()
    {
        uint tested = _dice.WordIn(terrain.IsFirmware ? terrain.Binaries : terrain.SmallFlash);
        return _dice.Coin() ? new Hang() : new FlashFlip(new FlashLayout(terrain.Board).SlotOf(tested), _dice.Bit());
    }

    private TimeSpan Moment() => terrain.Running + _dice.Within(terrain.SafetyTime);

    private IEnumerable<FaultSpec> AtMoments(FaultSpec fault) =>
        terrain.IsFirmware || fault is OscillatorStop
            ? Enumerable.Repeat(fault, settings.Full ? SlowMoments : SlowSample)
            : Enumerable.Repeat(fault, settings.Full ? Moments : Sample);

    private IEnumerable<BitUpset> Some(IEnumerable<BitUpset> bits) =>
        _dice.Shuffle(bits).Take(settings.Full ? FaultKind.Every : terrain.IsFirmware ? SlowSample : Sample);
}
