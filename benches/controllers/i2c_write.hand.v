// The same controller as i2c_write.gsa, in the style usual for hand-written Verilog. A language model
// wrote it, and it was compared with the source by simulation only.
module dut(input clk, rst, go, data, sda, output scl_low, sda_low, shift, ready, failed, output [1:0] load);
  localparam QUARTER = 30, IDLE = 0, START = 1, BITS = 2, ACK = 3, STOP = 4;
  reg [2:0] state; reg [4:0] div; reg [1:0] phase, bytes; reg [2:0] bits;
  wire tick = div == QUARTER - 1;
  always @(posedge clk) begin
    div <= state == IDLE || tick ? 0 : div + 1;
    if (state == IDLE) begin phase <= 3; bytes <= 0; bits <= 0; end
    else if (tick) begin
      phase <= failed || state == ACK && phase == 2 && bytes == 2 ? 0 : phase + 1;
      if (shift) bits <= bits + 1;
      if (state == ACK && phase == 2) bytes <= bytes + 1;
    end
    if (rst) state <= IDLE;
    else case (state)
      IDLE: if (go) state <= START;
      START: if (tick) state <= BITS;
      BITS: if (shift && bits == 7) state <= ACK;
      ACK: if (tick && phase == 2 && (sda || bytes == 2)) state <= STOP; else if (tick && phase == 3) state <= BITS;
      STOP: if (tick && phase == 2) state <= IDLE;
    endcase
  end
  assign scl_low = (state == BITS || state == ACK) && (phase == 0 || phase == 3) || state == STOP && phase == 0;
  assign sda_low = state == START || state == BITS && !data || state == STOP && !phase[1];
  assign shift = state == BITS && phase == 3 && tick, ready = state == IDLE;
  assign failed = state == ACK && phase == 2 && tick && sda;
  assign load = tick && (state == START || state == ACK && phase == 3) ? bytes + 1 : 0;
endmodule
