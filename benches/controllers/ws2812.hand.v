// The same controller as ws2812.gsa, in the style usual for hand-written Verilog. A language model
// wrote it, and it was compared with the source by simulation only.
module dut(input clk, rst, refresh, data, output line, shift, next_led, ready);
  localparam IDLE = 0, LOAD = 1, SEND = 2, LATCH = 3;
  reg [1:0] state; reg [11:0] timer; reg [4:0] bits; reg [5:0] leds;
  always @(posedge clk) begin
    timer <= state == IDLE || state == LOAD || shift ? 0 : timer + 1;
    if (state == LOAD) bits <= 0; else if (shift) bits <= bits + 1;
    if (state == IDLE) leds <= 0; else if (state == LOAD) leds <= leds + 1;
    if (rst) state <= IDLE;
    else case (state)
      IDLE: if (refresh) state <= LOAD;
      LOAD: state <= SEND;
      SEND: if (shift && bits == 23) begin if (leds == 60) state <= LATCH; else state <= LOAD; end
      LATCH: if (timer == 3599) state <= IDLE;
    endcase
  end
  assign line = state == SEND && (timer[3:0] < 4 || timer[3:0] < 9 && data);
  assign shift = state == SEND && timer[3:0] == 14, next_led = state == LOAD, ready = state == IDLE;
endmodule
