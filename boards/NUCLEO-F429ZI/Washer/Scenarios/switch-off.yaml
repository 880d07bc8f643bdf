name: Neither a dip nor a slow switch-off is a fault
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

  # Start a wash, and half fill the drum. The battery would keep a fault on record.
  - set-voltage: { pin: VBAT, value: 3V }
  - press: { pin: start, for: 200ms }
  - wait-pin: { pin: valve, value: 1, timeout: 200ms }
  - wait-voltage: { pin: level, above: 1.15V, timeout: 2s }

  # In this dip the drum reads as full. Afterwards the filling goes on.
  - set-voltage: { pin: VDD, value: 2.1V, over: 200ms }
  - wait-pin: { pin: valve, value: 0, timeout: 200ms }
  - expect-pin: { pin: valve, value: 0, for: 300ms }
  - set-voltage: { pin: VDD, value: 3.3V }
  - wait-pin: { pin: valve, value: 1, timeout: 400ms }
  - expect-pin: { pin: heater, value: 0, for: 300ms }

  # The mains stops at once, and the supply follows.
  - set-pin: { pin: mains, value: 0 }
  - set-voltage: { pin: VDD, value: 0V, over: 3s }
  - wait-pin: { pin: valve, value: 0, timeout: 400ms }
  - expect-pin: { pin: valve, value: 0, for: 3s }

  # On again.
  - pulse: { pin: mains, frequency: 50Hz }
  - set-voltage: { pin: VDD, value: 3.3V, over: 50ms }
  - wait-running: { timeout: 10s }
  - press: { pin: start, for: 200ms }
  - wait-pin: { pin: valve, value: 1, timeout: 200ms }
  - expect-pin: { pin: valve, value: 1, for: 500ms }
