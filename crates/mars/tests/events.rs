//! What the stepper tells its observer.

use tercet_mars::*;

#[test]
fn every_read_write_spawn_and_death_is_reported() {
    let split = Instruction { opcode: Opcode::Spl, a: 2, ..Instruction::EMPTY };
    let copy = Instruction {
        opcode: Opcode::Mov,
        modifier: Modifier::I,
        b_mode: Mode::BPostincrement,
        a: 7999,
        b: 1,
        ..Instruction::EMPTY
    };
    let pointer = Instruction { b: 5, ..Instruction::EMPTY };
    let (settings, warrior) = (Settings::default(), Warrior::new(vec![split, copy, pointer]));
    let placement = Placer::new(&settings, &[&warrior], &Seed::Checksum, false).unwrap().deal();
    let mut round =
        Stepper::new(&settings, &[&warrior], &placement, PSpace::new(&settings, &[&warrior]))
            .unwrap();
    let mut events = Vec::new();
    let outcome = round.finish(&mut |_, event| events.push(event));

    use Event::*;
    let expected = [
        vec![Execute(0), Spawn(2)],
        vec![
            Execute(1),
            Read(0),
            Read(2),
            Write(2, Instruction { b: 6, ..pointer }, Change::Increment),
            Write(7, split, Change::Copy { from: 0 }),
        ],
        vec![Execute(2), ProcessDeath(2)],
        vec![Execute(2), ProcessDeath(2), WarriorDeath],
    ];
    assert_eq!(events, expected.concat());
    assert_eq!((outcome.survivors(), outcome.steps), (0, 4));
}

fn lone(opcode: Opcode) -> Warrior {
    Warrior::new(vec![Instruction { opcode, ..Instruction::EMPTY }])
}

#[test]
fn playing_on_gives_every_survivor_all_of_its_turns() {
    let settings = Settings { cycles: 50, play_on: true, ..Settings::default() };
    let warriors = [&lone(Opcode::Dat), &lone(Opcode::Jmp), &lone(Opcode::Nop)];
    for first in 0..3 {
        let placement = Placement::new(&settings, 3, &[7999, 8100, 200], first).unwrap();
        let pspace = PSpace::new(&settings, &warriors);
        let mut round = Stepper::new(&settings, &warriors, &placement, pspace).unwrap();
        round.finish(&mut |_, _| {});
        assert_eq!([0, 1, 2].map(|warrior| round.turns(warrior)), [1, 50, 2]);
    }
}

#[test]
fn a_placement_of_another_battle_is_refused() {
    let settings = Settings::default();
    let warriors = [&lone(Opcode::Jmp)];
    let larger = settings.with_core_size(9000);
    for placement in
        [Placement::new(&larger, 1, &[8500], 0), Placement::new(&settings, 2, &[0, 1], 1)]
    {
        let pspace = PSpace::new(&settings, &warriors);
        let refusal = Stepper::new(&settings, &warriors, &placement.unwrap(), pspace).err();
        assert_eq!(refusal, Some(SettingsError::OtherBattle));
    }
}
