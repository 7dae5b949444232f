// Plays a file of inputs. It prints the outputs after the next inputs have arrived, so that an
// output which does not wait for the clock shows.
module driver #(parameter NAME = "", INPUTS = 1, OUTPUTS = 1, CYCLES = 1) (
  output reg clk,
  output reg [INPUTS-1:0] i,
  input wire [OUTPUTS-1:0] o
);
  reg [INPUTS-1:0] inputs [0:CYCLES-1];
  integer cycle;

  initial begin
    $readmemb({NAME, ".inputs"}, inputs);
    clk = 1'b0;
    i = inputs[0];
    #1;
    for (cycle = 1; cycle <= CYCLES; cycle = cycle + 1) begin
      clk = 1'b1;
      #1 clk = 1'b0;
      if (cycle < CYCLES) i = inputs[cycle];
      #1 $display("%0s %b", NAME, o);
    end
  end
endmodule
