name: A welded heater relay is cut off through the door lock
pins: { lock: PF7, valve: PF8, heater: PF9, pump: PB8, motor: PA8, contact: PE3, door: PF13, door2: PF14, mains: PF15, level: PA3, temperature: PC0, start: PC13 }
steps:
  # The machine at rest.
  - wire: { from: heater, to: contact, delay: 15ms, invert: true }
  - set-pin: { pin: door, value: 0 }
  - set-pin: { pin: door2, value: 1 }
  - pulse: { pin: mains, frequency: 50Hz }
  - set-voltage: { pin: level, value: 0.5V }
  - set-voltage: { pin: temperature, value: 0.65V }
  - wait-running: { timeout: 10s }

  # Start a wash, and fill the drum.
  - press: { pin: start, for: 200ms }
  - wait-pin: { pin: lock, value: 1, timeout: 200ms }
  - wait-pin: { pin: valve, value: 1, timeout: 200ms }
  - set-voltage: { pin: level, value: 1.85V, over: 600ms }
  - expect-pin: { pin: heater, value: 0, for: 500ms }
  - wait-pin: { pin: heater, value: 1, timeout: 500ms }
  - expect-pin: { pin: valve, value: 0 }

  # The weld cannot show until the relay should open.
  - weld: contact
  - expect-pin: { pin: heater, value: 1, for: 300ms }
  - set-voltage: { pin: temperature, value: 0.92V }
  - expect-fault: { module: digitalIO, reason: OutputMismatch, timeout: 300ms }

  # The lock's contact feeds every load, so it is the heater's second switch.
  - expect-pin: { pin: lock, value: 0, for: 300ms }
  - expect-pin: { pin: motor, value: 0, for: 300ms }
