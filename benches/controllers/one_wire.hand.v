// The same controller as one_wire.gsa, in the style usual for hand-written Verilog. A language model
// wrote it, and it was compared with the source by simulation only.
module dut(input clk, rst, go, data, bus, output pull, shift, sample, ready, absent, output [1:0] load);
  localparam US = 12, IDLE = 0, RESET = 1, LISTEN = 2, RECOVER = 3, LOAD = 4, OPEN = 5, EARLY = 6, LATE = 7, GAP = 8;
  reg [3:0] state; reg [13:0] timer; reg [4:0] bits;
  always @(posedge clk) begin
    timer <= state == IDLE || state == LOAD || shift ? 0 : timer + 1;
    if (state == IDLE) bits <= 0; else if (shift) bits <= bits + 1;
    if (rst) state <= IDLE;
    else case (state)
      IDLE: if (go) state <= RESET;
      RESET: if (timer == 480 * US - 1) state <= LISTEN;
      LISTEN: if (timer == 550 * US - 1) begin if (bus) state <= IDLE; else state <= RECOVER; end
      RECOVER: if (timer == 960 * US - 1) state <= LOAD;
      LOAD: state <= OPEN;
      OPEN: if (timer == 6 * US - 1) state <= EARLY;
      EARLY: if (sample) state <= LATE;
      LATE: if (timer == 60 * US - 1) state <= GAP;
      GAP: if (shift) begin if (bits == 31) state <= IDLE; else if (bits[2:0] == 7) state <= LOAD; else state <= OPEN; end
    endcase
  end
  assign pull = state == RESET || state == OPEN || (state == EARLY || state == LATE) && !data;
  assign sample = state == EARLY && timer == 15 * US - 1, shift = state == GAP && timer == 70 * US - 1;
  assign ready = state == IDLE, absent = state == LISTEN && timer == 550 * US - 1 && bus;
  assign load = state != LOAD ? 0 : bits[4] ? 3 : bits[3] ? 2 : 1;
endmodule
