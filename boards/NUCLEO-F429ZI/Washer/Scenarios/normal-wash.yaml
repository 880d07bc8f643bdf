name: A wash runs from locking the door to unlocking it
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

  # Heat to 40 °C, and wash.
  - set-voltage: { pin: temperature, value: 0.92V, over: 500ms }
  - wait-pwm: { pin: motor, duty: 30%, frequency: 1000Hz, timeout: 1s }
  - expect-pin: { pin: heater, value: 0, for: 800ms }

  # Drain, and spin only once the drum is empty.
  - wait-pin: { pin: pump, value: 1, timeout: 500ms }
  - set-voltage: { pin: level, value: 0.5V, over: 600ms }
  - delay: 50ms
  - expect-pin: { pin: motor, value: 0, for: 400ms }
  - wait-pwm: { pin: motor, duty: 90%, timeout: 500ms }

  # The door stays locked until the drum has coasted to a stop.
  - expect-pin: { pin: lock, value: 1, for: 1300ms }
  - expect-pin: { pin: motor, value: 0 }
  - wait-pin: { pin: lock, value: 0, timeout: 500ms }
  - set-pin: { pin: door, value: 1 }
  - set-pin: { pin: door2, value: 0 }
  - expect-pin: { pin: pump, value: 0, for: 300ms }
