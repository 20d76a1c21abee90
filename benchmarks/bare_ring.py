"""The baseline of graph.py: three rclpy processes that only pass a JointState round at 100 Hz."""

import multiprocessing
import os
import time
from collections.abc import Callable

import numpy as np

from gaitsmith.ros.graph import confine_discovery


def _node(index: int, on_message: Callable | None) -> tuple:
    import rclpy
    from sensor_msgs.msg import JointState

    confine_discovery(os.environ)
    rclpy.init(args=[])
    node = rclpy.create_node(f"ring{index}")
    publisher = node.create_publisher(JointState, f"hop{(index + 1) % 3}", 10)
    node.create_subscription(JointState, f"hop{index}", on_message or publisher.publish, 10)
    executor = rclpy.executors.SingleThreadedExecutor()
    executor.add_node(node)
    return (
        executor,
        publisher,
        JointState(name=[f"joint_{i}" for i in range(18)], position=[0.0] * 18),
    )


def _relay(index: int) -> None:
    _node(index, None)[0].spin()


def round_trips(seconds: float) -> np.ndarray:
    """In milliseconds."""
    context = multiprocessing.get_context("spawn")
    relays = [context.Process(target=_relay, args=(index,), daemon=True) for index in (1, 2)]
    for relay in relays:
        relay.start()
    answers, trips = [], []
    executor, publisher, message = _node(0, answers.append)
    try:
        time.sleep(5)  # for discovery
        for _ in range(round(100 * seconds)):
            began = time.monotonic()
            publisher.publish(message)
            while not answers and time.monotonic() < began + 1:
                executor.spin_once(0.1)
            trips.append(time.monotonic() - began)
            answers.clear()
            time.sleep(max(0.0, began + 0.01 - time.monotonic()))
    finally:
        for relay in relays:
            relay.kill()
    return 1000 * np.array(trips)
