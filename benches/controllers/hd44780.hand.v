// The same controller as hd44780.gsa, in the style usual for hand-written Verilog. A language model
// wrote it, and it was compared with the source by simulation only.
module dut(input clk, rst, write, output reg e, output reg [1:0] source, output reg [3:0] nibble, output ready);
  localparam POWER = 0, LOAD = 1, SETUP = 2, PULSE = 3, HOLD = 4, DELAY = 5, IDLE = 6;
  (* fsm_encoding="none" *) reg [2:0] state; reg [3:0] step; reg [18:0] timer;   // steps 0..13 are the script, 14 and 15 a character
  reg [3:0] value; reg over;
  always @* case (step)
    0, 1, 2: value = 3; 3, 4: value = 2; 5, 7: value = 8; 6, 8, 10, 12: value = 0; 9: value = 1; 11: value = 6; default: value = 12;
  endcase
  always @* case (step)
    0: over = timer[15:0] == 49199; 1: over = timer[10:0] == 1199; 9: over = timer[14:0] == 25919; default: over = timer[9:0] == 635;
  endcase
  wire us = timer[3:0] == 11, no_delay = step[3:2] != 0 && !step[0];
  wire next = state == POWER ? timer == 479999 : state == DELAY ? over : state == LOAD || state == IDLE || us;
  always @(posedge clk) begin
    timer <= rst || next ? 0 : timer + 1;
    if (rst) begin state <= POWER; step <= 0; e <= 0; source <= 0; nibble <= 0; end
    else begin
      e <= state == PULSE;
      case (state)
        POWER: if (next) state <= LOAD;
        LOAD: begin state <= SETUP; if (step[3:1] == 7) source <= {step[0], !step[0]}; else nibble <= value; end
        SETUP: if (us) state <= PULSE;
        PULSE: if (us) state <= HOLD;
        HOLD: if (us) begin if (no_delay) begin state <= LOAD; step[0] <= 1; end else state <= DELAY; end
        DELAY: if (over) begin if (step[3:2] == 3) begin state <= IDLE; step <= 14; end else begin state <= LOAD; step <= step + 1; end end
        IDLE: if (write) state <= LOAD;
      endcase
    end
  end
  assign ready = state == IDLE;
endmodule
