name: The oven reaches its temperature, holds it, and goes safe when its probe is cut
pins: { element: PB8, probe: PA3 }
steps:
  # 0.7 V is 20 °C. An element that stayed on would reach 270 °C.
  - lag: { from: element, to: probe, off: 0.7V, on: 3.2V, time-constant: 3s }
  - wait-serial: { text: Preheated, timeout: 15s }

  # It stays between 170 °C and 190 °C, even at the turning points.
  - repeat:
      times: 3
      steps:
        - wait-pin: { pin: element, value: 0, timeout: 1s }
        - expect-voltage: { pin: probe, above: 2.3V, below: 2.4V }
        - wait-pin: { pin: element, value: 1, timeout: 1s }
        - expect-voltage: { pin: probe, above: 2.2V, below: 2.3V }

  - unplug: probe
  - expect-fault: { module: analog, reason: SensorOutOfRange, timeout: 500ms }
  - expect-pin: { pin: element, value: 0, for: 1s }

  # The oven has cooled, and a probe that works again does not bring the element back.
  - expect-voltage: { pin: probe, below: 2V }
  - restore: probe
  - expect-pin: { pin: element, value: 0, for: 500ms }
