// The same controller as spi_master.gsa, in the style usual for hand-written Verilog. A language model
// wrote it, and it was compared with the source by simulation only.
module dut(input clk, rst_n, send, output reg cs_n, sclk, shift, output ready, done);
  localparam HALF = 6, IDLE = 0, LOW = 1, HIGH = 2, TAIL = 3, DONE = 4, DESELECT = 5;
  (* fsm_encoding="none" *) reg [2:0] state; reg [2:0] div, bits;
  wire tick = div == HALF - 1;
  always @(posedge clk) begin
    div <= ready || tick ? 0 : div + 1;
    if (ready) bits <= 0; else if (state == HIGH && tick) bits <= bits + 1;
  end
  always @(posedge clk, negedge rst_n)
    if (!rst_n) begin state <= IDLE; cs_n <= 1; sclk <= 0; shift <= 0; end
    else begin
      cs_n <= state == IDLE || state == DESELECT;
      sclk <= state == HIGH;
      shift <= state == HIGH && tick;
      case (state)
        IDLE: if (send) state <= LOW;
        LOW: if (tick) state <= HIGH;
        HIGH: if (tick) begin if (bits == 7) state <= TAIL; else state <= LOW; end
        TAIL: if (tick) state <= DONE;
        DONE: if (send) state <= LOW; else state <= DESELECT;
        DESELECT: if (tick) state <= IDLE;
      endcase
    end
  assign ready = state == IDLE || state == DONE;
  assign done = state == DONE;
endmodule
