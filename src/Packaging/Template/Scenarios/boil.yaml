name: The kettle boils once, and notices a broken sensor
pins: { relay: PF7, contact: PE5, switch: PE2, sensor: PA3 }
steps:
  - wire: { from: relay, to: contact, delay: 10ms, invert: true }

  # The water starts at 20 °C, and the element would take it to 150 °C. This kettle is a quick one.
  - lag: { from: relay, to: sensor, off: 0.7V, on: 2V, time-constant: 5s }
  - set-pin: { pin: switch, value: 0 }
  - wait-pin: { pin: relay, value: 1, timeout: 10s }

  - wait-pin: { pin: relay, value: 0, timeout: 6s }
  - expect-voltage: { pin: sensor, above: 1.47V, below: 1.52V }  # 97 °C to 102 °C
  - expect-pin: { pin: relay, value: 0, for: 1s }  # it cools, and stays off

  - unplug: sensor
  - expect-fault: { module: analog, reason: SensorOutOfRange, timeout: 1s }
  - expect-pin: { pin: relay, value: 0, for: 300ms }
