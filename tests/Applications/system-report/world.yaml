name: It names its firmware, and plays its pattern
pins: { green: PB0, blue: PB7 }
steps:
  - wait-serial: "ST_NUCLEO144_F439ZI on STM32F4, woken by 0"
  - wait-serial: "room to spare: True"
  - expect-pin: { pin: green, value: 1, for: 400ms }
  - wait-pin: { pin: green, value: 0, timeout: 200ms }
  - wait-pin: { pin: blue, value: 0, timeout: 300ms }
