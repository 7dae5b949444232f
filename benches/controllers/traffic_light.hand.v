// The same controller as traffic_light.gsa, in the style usual for hand-written Verilog. A language model
// wrote it, and it was compared with the source by simulation only.
module dut(input clk, rst, car, button, output [1:0] main, side, output walk);
  parameter SECOND = 12_000_000;
  localparam CLEAR = 0, GREEN = 1, WAIT = 2, YELLOW = 3, RED = 4, SIDE = 5, SIDE_YELLOW = 6, WALK = 7, FLASH = 8;
  reg [3:0] state; reg [22:0] div; reg [5:0] halves, last;
  always @* case (state)
    GREEN: last = 39; YELLOW, SIDE_YELLOW: last = 5; SIDE: last = 19; WALK: last = 15; FLASH: last = 7; default: last = 3;
  endcase
  wire tick = div == SECOND / 2 - 1, over = tick && halves == last;
  always @(posedge clk) begin
    div <= rst || tick || state == WAIT ? 0 : div + 1;
    if (rst || over) halves <= 0; else if (tick) halves <= halves + 1;
    if (rst) state <= CLEAR;
    else case (state)
      CLEAR: if (over) state <= GREEN;
      GREEN: if (over) state <= WAIT;
      WAIT: if (car || button) state <= YELLOW;
      YELLOW: if (over) state <= RED;
      RED: if (over) begin if (car) state <= SIDE; else state <= WALK; end
      SIDE: if (over) state <= SIDE_YELLOW;
      WALK: if (over) state <= FLASH;
      SIDE_YELLOW, FLASH: if (over) state <= CLEAR;
    endcase
  end
  assign main = {state == GREEN || state == WAIT, state == YELLOW}, side = {state == SIDE, state == SIDE_YELLOW};
  assign walk = state == WALK || state == FLASH && halves[0];
endmodule
