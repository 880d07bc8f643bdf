name: A level sensor that breaks switches the heater off
pins: { lock: PF7, valve: PF8, heater: PF9, pump: PB8, motor: PA8, contact: PE3, door: PF13, door2: PF14, mains: PF15, tacho: PF12, level: PA3, temperature: PC0, start: PC13 }
steps:
  # The machine at rest.
  - wire: { from: heater, to: contact, delay: 15ms, invert: true }
  - set-pin: { pin: door, value: 0 }
  - set-pin: { pin: door2, value: 1 }
  - pulse: { pin: mains, frequency: 50Hz }
  - set-voltage: { pin: level, value: 0.5V }

  # The water and the drum. The lock's contact feeds every load.
  - lag: { from: valve, through: lock, to: level, on: 3V, time-constant: 1.2s }
  - lag: { from: pump, through: lock, to: level, on: 0.4V, time-constant: 400ms }
  - lag: { from: heater, through: lock, to: temperature, off: 0.65V, on: 1.6V, time-constant: 2s }
  - motor: { from: motor, through: lock, to: tacho, frequency: 40Hz, time-constant: 300ms }
  - wait-running: { timeout: 10s }

  # Start a wash, and fill the drum.
  - press: { pin: start, for: 200ms }
  - wait-pin: { pin: lock, value: 1, timeout: 200ms }
  - wait-pin: { pin: valve, value: 1, timeout: 200ms }
  - expect-pin: { pin: heater, value: 0, for: 500ms }
  - wait-pin: { pin: heater, value: 1, timeout: 500ms }
  - expect-pin: { pin: valve, value: 0 }
  - expect-voltage: { pin: level, above: 1.75V, below: 2V }

  - short: level
  - expect-fault: { module: analog, reason: SensorOutOfRange, timeout: 200ms }
  - expect-pin: { pin: heater, value: 0, for: 300ms }

  # The sensor reads as if the drum were empty, yet no more water comes.
  - expect-pin: { pin: valve, value: 0, for: 300ms }
