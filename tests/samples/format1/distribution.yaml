# Format version 1, with every key. Later releases must read this file to the same values: never edit it.
dvmt: 1
machines:
  here: {}
  lab: {host: lab.example.org, address: lab-data.example.org, launcher: ssh, options: [-p, 2222], dvmt: /opt/dvmt/bin/dvmt, ports: 5000-5010, speed: 2}
  box: {command: [env, A=1], ports: [6000, 6001]}
processes:
  - {name: master, machine: here, nodes: [1]}
  - {name: far, machine: lab, nodes: [2-3]}
sync: {protocol: lockstep, max_lead: 10, timeout: 2.5}
