name: The kettle boils once, and notices a broken sensor
pins: { relay: PF7, contact: PE5, switch: PE2, sensor: PA3 }
steps:
  - wire: { from: relay, to: contact, delay: 10ms, invert: true }
  - set-voltage: { pin: sensor, value: 0.7V }  # 20 °C
  - set-pin: { pin: switch, value: 0 }
  - wait-pin: { pin: relay, value: 1, timeout: 10s }

  - set-voltage: { pin: sensor, value: 1.5V, over: 1s }  # to 100 °C
  - expect-pin: { pin: relay, value: 1, for: 900ms }
  - wait-pin: { pin: relay, value: 0, timeout: 500ms }
  - set-voltage: { pin: sensor, value: 1.2V }  # it cools, and stays off
  - expect-pin: { pin: relay, value: 0, for: 300ms }

  - set-voltage: { pin: sensor, value: 0V }
  - expect-fault: { module: analog, reason: SensorOutOfRange, timeout: 1s }
  - expect-pin: { pin: relay, value: 0, for: 300ms }
