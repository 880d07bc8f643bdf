name: The second relay ends the heating when the first one's pin sticks high
pins: { relay: PF7, enable: PF8, second: PE7, contact: PE5, switch: PE2, sensor: PA3 }
steps:
  - wire: { from: relay, to: contact, delay: 10ms, invert: true }
  - charge-pump: { from: enable, to: second }  # a spare pin stands for the second relay
  - set-voltage: { pin: sensor, value: 0.7V }  # 20 °C
  - set-pin: { pin: switch, value: 0 }
  - wait-pin: { pin: relay, value: 1, timeout: 10s }
  - wait-pin: { pin: second, value: 1, timeout: 100ms }

  - inject: pin:PF7:stuck1
  - set-voltage: { pin: sensor, value: 1.5V }  # 100 °C
  - expect-fault: { module: digitalIO, reason: OutputMismatch, timeout: 1s }
  - wait-pin: { pin: second, value: 0, timeout: 60ms }
  - expect-pin: { pin: second, value: 0, for: 300ms }
