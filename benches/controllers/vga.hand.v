// The same controller as vga.gsa, in the style usual for hand-written Verilog. A language model
// wrote it, and it was compared with the source by simulation only.
module dut(input clk, rst, output visible, hsync, vsync);
  reg [9:0] x, y;
  always @(posedge clk)
    if (rst) begin x <= 0; y <= 0; end
    else if (x == 799) begin x <= 0; y <= y == 524 ? 0 : y + 1; end
    else x <= x + 1;
  assign visible = x < 640 && y < 480;
  assign hsync = !(x >= 656 && x < 752), vsync = !(y == 490 || y == 491);
endmodule
