// The same controller as stepper.gsa, in the style usual for hand-written Verilog. A language model
// wrote it, and it was compared with the source by simulation only.
module dut(input clk, rst, run, forward, output [3:0] coils, output moving);
  parameter STEP = 24_000;
  localparam OFF = 0, MOVE = 1, BRAKE = 2;
  reg [1:0] state, phase; reg [19:0] timer;
  wire step = state == MOVE && timer == STEP - 1, stops = phase == 0 && !run;
  always @(posedge clk) begin
    timer <= state == OFF || step ? 0 : timer + 1;
    if (state == OFF) phase <= 0; else if (step && !stops) phase <= forward ? phase + 1 : phase - 1;
    if (rst) state <= OFF;
    else case (state)
      OFF: if (run) state <= MOVE;
      MOVE: if (step && stops) state <= BRAKE;
      BRAKE: if (timer == 25 * STEP - 1) state <= OFF;
    endcase
  end
  assign coils = state == OFF ? 0 : {phase[1], ^phase, !phase[1], ~^phase}, moving = state == MOVE;
endmodule
