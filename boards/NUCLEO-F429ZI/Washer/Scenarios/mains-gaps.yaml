name: A gap in the mains is retried twice, and then locks the machine out
pins: { lock: PF7, valve: PF8, heater: PF9, pump: PB8, motor: PA8, contact: PE3, door: PF13, door2: PF14, mains: PF15, tacho: PF12, level: PA3, temperature: PC0, start: PC13 }
steps:
  # The machine at rest.
  - wire: { from: heater, to: contact, delay: 15ms, invert: true }
  - set-pin: { pin: door, value: 0 }
  - set-pin: { pin: door2, value: 1 }
  - pulse: { pin: mains, frequency: 50Hz }
  - set-voltage: { pin: level, value: 0.5V }

  # The water and the drum. The lock's contact feeds every load. The tap is barely open.
  - lag: { from: valve, through: lock, to: level, on: 3V, time-constant: 4s }
  - lag: { from: pump, through: lock, to: level, on: 0.4V, time-constant: 400ms }
  - lag: { from: heater, through: lock, to: temperature, off: 0.65V, on: 1.6V, time-constant: 2s }
  - motor: { from: motor, through: lock, to: tacho, frequency: 40Hz, time-constant: 300ms }
  - wait-running: { timeout: 10s }

  # The first retry. It leaves the machine at rest.
  - press: { pin: start, for: 200ms }
  - wait-pin: { pin: valve, value: 1, timeout: 200ms }
  - set-pin: { pin: mains, value: 0 }
  - expect-fault: { module: interrupts, reason: TooLate, timeout: 500ms }
  - pulse: { pin: mains, frequency: 50Hz }
  - expect-pin: { pin: valve, value: 0, for: 1500ms }
  - wait-running: { timeout: 3s }

  # The second.
  - press: { pin: start, for: 200ms }
  - wait-pin: { pin: valve, value: 1, timeout: 200ms }
  - set-pin: { pin: mains, value: 0 }
  - expect-fault: { module: interrupts, reason: TooLate, timeout: 500ms }
  - pulse: { pin: mains, frequency: 50Hz }
  - expect-pin: { pin: valve, value: 0, for: 1500ms }
  - wait-running: { timeout: 3s }

  # None is left, so the button does nothing until the power is cut.
  - press: { pin: start, for: 200ms }
  - wait-pin: { pin: valve, value: 1, timeout: 200ms }
  - set-pin: { pin: mains, value: 0 }
  - expect-fault: { module: interrupts, reason: TooLate, timeout: 500ms }
  - pulse: { pin: mains, frequency: 50Hz }
  - set-pin: { pin: start, value: 1 }
  - expect-pin: { pin: valve, value: 0, for: 4s }
  - set-pin: { pin: start, value: 0 }
  - power-cycle: 1s
  - wait-running: { timeout: 10s }
  - press: { pin: start, for: 200ms }
  - wait-pin: { pin: valve, value: 1, timeout: 200ms }
