// The same controller as key_repeat.gsa, in the style usual for hand-written Verilog. A language model
// wrote it, and it was compared with the source by simulation only.
module dut(input clk, rst, key, output pressed, down);
  parameter SAMPLE = 120_000;
  localparam UP = 0, SETTLE = 1, DELAY = 2, AGAIN = 3, REPEAT = 4, RELEASE = 5;
  reg [2:0] state; reg [16:0] div; reg [5:0] samples;
  wire tick = div == SAMPLE - 1;
  always @(posedge clk) begin
    div <= state == UP || state == AGAIN || tick ? 0 : div + 1;
    if (state == SETTLE || state == AGAIN) samples <= 0; else if (tick) samples <= samples + 1;
    if (rst) state <= UP;
    else case (state)
      UP: if (key) state <= SETTLE;
      SETTLE: if (tick) begin if (key) state <= DELAY; else state <= UP; end
      DELAY: if (tick) begin if (!key) state <= RELEASE; else if (samples == 49) state <= AGAIN; end
      AGAIN: state <= REPEAT;
      REPEAT: if (tick) begin if (!key) state <= RELEASE; else if (samples == 9) state <= AGAIN; end
      RELEASE: if (tick) state <= UP;
    endcase
  end
  assign pressed = state == AGAIN || state == SETTLE && tick && key;
  assign down = state == DELAY || state == AGAIN || state == REPEAT;
endmodule
