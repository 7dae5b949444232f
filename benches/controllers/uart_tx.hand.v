// The same controller as uart_tx.gsa, in the style usual for hand-written Verilog. A language model
// wrote it, and it was compared with the source by simulation only.
module dut(input clk, rst, send, data, output tx, ready, shift);
  localparam BIT = 104, IDLE = 0, START = 1, DATA = 2, STOP = 3;
  (* fsm_encoding="none" *) reg [1:0] state; reg [6:0] div; reg [2:0] bits;
  wire tick = div == BIT - 1;
  always @(posedge clk) begin
    div <= ready || tick ? 0 : div + 1;
    if (ready) bits <= 0; else if (shift) bits <= bits + 1;
    if (rst) state <= IDLE;
    else case (state)
      IDLE: if (send) state <= START;
      START: if (tick) state <= DATA;
      DATA: if (tick && bits == 7) state <= STOP;
      STOP: if (tick) state <= IDLE;
    endcase
  end
  assign tx = state == DATA ? data : state != START;
  assign ready = state == IDLE;
  assign shift = state == DATA && tick;
endmodule
